"""The `tps` command. Its flags are public; these modules are not."""
