// Builds dist/hierflow-element.js and the demo.
