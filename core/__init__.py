"""The engine: it runs any graph of blocks and knows no device."""
