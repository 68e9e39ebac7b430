"""The wire: framing, JSON-RPC, URIs, and conversion to the protocol's shapes."""
