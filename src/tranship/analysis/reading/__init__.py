"""Read rows of results, and say what each row and each metric means."""
