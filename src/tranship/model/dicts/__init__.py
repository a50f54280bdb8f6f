"""Problems as plain dicts and lists, the notation of the JSON files."""
