"""Files to shapes: a folder for each family of formats, and what makes a data set of them."""
