"""The host in a browser tab. Each Web Worker has one Pyodide, and the page passes messages between them."""
