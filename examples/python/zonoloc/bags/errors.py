class InputError(Exception):
    """Something that the user must mend in the bag, the mapping or the command. The text says what."""
