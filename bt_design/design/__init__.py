"""Work over many models: studies, pre-twist, energy yield and optimisation."""
