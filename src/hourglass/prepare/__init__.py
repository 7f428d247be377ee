"""From shapes as read to shapes as compared: normalised, simplified and in any common pose."""
