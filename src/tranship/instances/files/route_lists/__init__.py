"""Problems as a list of routes and a list of nodes."""
