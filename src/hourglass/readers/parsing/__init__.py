"""What many formats share: decoding text, XML and the headers of columns."""
