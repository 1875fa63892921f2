"""The ISO 15016 / ITTC cross-check, and the audit of reported results. No conformity is claimed."""
