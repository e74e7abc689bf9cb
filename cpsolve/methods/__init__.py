"""The stages that wrap the algorithms of `specialized` and the exact models. Each module has an `assess` function."""
