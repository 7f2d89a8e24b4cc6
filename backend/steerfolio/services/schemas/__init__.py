"""What the services take and give, as it travels in JSON. Shapes are checked here, rules in the core."""
