"""What a result folder keeps so that its run can be repeated: settings, hashes and versions."""
