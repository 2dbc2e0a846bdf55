from __future__ import annotations

_MAX_CAUSES = 10


def causes_of(error: BaseException) -> list[BaseException]:
    """An error and what it was raised from, outermost first. A group's first member stands for the rest."""
    chain = [error]
    while len(chain) < _MAX_CAUSES:
        members = getattr(chain[-1], "exceptions", None)
        cause = chain[-1].__cause__ or (members[0] if isinstance(members, tuple) and members else None)
        if not isinstance(cause, BaseException) or any(cause is each for each in chain):
            break
        chain.append(cause)
    return chain


def _message_of(error: BaseException) -> str:
    try:
        return str(error).strip()
    except Exception:
        return ""


def describe_error(error: BaseException) -> str:
    """Each cause's class and message, since ingest reads both and many clients' messages are empty."""
    text = ""
    for cause in causes_of(error):
        for piece in (type(cause).__name__, _message_of(cause)):
            if piece not in text:
                text += f": {piece}" if text else piece
    return text
