"""What the simulator tells the person who runs it. A participant gets a reply or a SOAP fault instead."""


class SimulatorError(Exception):
    """The message says what is wrong, and what to do about it."""


class CannotListen(SimulatorError, OSError):
    pass
