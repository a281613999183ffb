"""Plans, programme variants and studies, which are written in TOML."""
