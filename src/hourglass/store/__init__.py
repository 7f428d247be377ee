"""The files of a result folder: their formats, and writing them whole or not at all."""
