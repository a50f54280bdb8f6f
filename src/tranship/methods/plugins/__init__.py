"""Users' methods: registering, running and fingerprinting them."""
