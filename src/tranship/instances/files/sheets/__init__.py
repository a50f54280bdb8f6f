"""Any file or frame as rows of cells, with its keywords and the account of what was used."""
