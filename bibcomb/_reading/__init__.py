"""From bytes to blocks: decoding, sniffing, and running a grammar over a text."""
