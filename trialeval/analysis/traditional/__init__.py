"""The traditional evaluation, by the corrections of ISO 15016 and the ITTC."""
