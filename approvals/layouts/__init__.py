"""How a document is shown to people: as a form to edit, beside others to compare, and as charts."""
