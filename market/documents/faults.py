"""Puts a value that does not fit its document into words."""

from pydantic_core import ErrorDetails

from market.findings import Finding
from market.values import BadValue, quoted

_UPLOAD_FAILED = "Unable to process bid upload request"


def finding_for(error: ErrorDetails) -> Finding:
    path = error["loc"]
    name = next((step for step in reversed(path) if isinstance(step, str)), "The document")
    details = error.get("ctx", {})
    cause = details.get("error")
    code, detail = "bad-value", None
    match error["type"]:
        case "value_error" if isinstance(cause, BadValue):
            message, detail = f"{name} {cause}", cause.detail or "the value is not allowed"
        case "enum" | "literal_error":
            expected = details["expected"].replace("'", "")
            message, detail = f"{name} must be {expected}, not {quoted(error['input'])}.", "the value is not allowed"
        case "missing":
            code, message = "missing-value", f"{name} is missing."
        case "extra_forbidden" | "invalid_key":
            code, message = "unknown-field", f"{quoted(name)} does not belong here. Check its spelling and its place."
        case "too_long":
            message = f"{name} can appear at most {details['max_length']} times."
        case "model_type" if isinstance(error["input"], list) and path[-1:] == (name,):
            market_message = f"Only one {name} element is allowed per submission"
            return Finding("error", code, f"{name} can appear only once.", market_message, path)
        case "model_type":
            message = f"{name} must be a group of named values, not {quoted(error['input'])}."
        case "tuple_type":
            message = f"{name} must be a list, not {quoted(error['input'])}."
        case _:
            message = f"{name}: {error['msg']}."
    return Finding("error", code, message, _market_message(name, detail) if detail else None, path)


def _market_message(name: str, detail: str) -> str:
    # The market quotes the name of every attribute but this one.
    attribute = name if name == "set_number" else f'"{name}"'
    return f"{_UPLOAD_FAILED}: attribute {attribute} has a bad value: {detail}"
