"""The input contract: what users pass, checked and converted once."""
