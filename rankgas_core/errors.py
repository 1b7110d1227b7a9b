"""The one family of errors that a user's mistake raises. Each message names the cause and the way out."""


class RankgasError(ValueError):
    """Something that the user can put right."""


class DataError(RankgasError):
    """The file or table cannot be read as rankings."""


class OptionError(RankgasError):
    """An option is unknown or out of range, or does not suit the data."""
