"""What many formats share: decoding text, lines of numbers, XML and the headers of columns."""
