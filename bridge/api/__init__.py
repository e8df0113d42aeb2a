"""The public functions whose results save and render themselves, and so need every layer beneath."""
