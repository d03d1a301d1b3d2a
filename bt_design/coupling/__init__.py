"""Structure and flow solved together."""
