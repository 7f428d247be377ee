"""Which group a shape is in, by its distances and by any further views of it."""
