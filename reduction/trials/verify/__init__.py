"""`verify`: the five checks of a gadget on one formula, or on many files."""
