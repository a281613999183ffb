"""Life, and strength, from units of which some failed and others survived."""
