"""Flow through the rotor."""
