//go:build js && wasm

// Wasm runs package page in a browser. It defines one JavaScript function,
// askCaches(path, query), which static/source.js in package serve calls.
package main

import (
	"syscall/js"

	"github.com/lru/lru/cmd/internal/page"
)

func main() {
	js.Global().Set("askCaches", js.FuncOf(askCaches))
	select {} // The function can be called only while the program runs.
}

func askCaches(_ js.Value, args []js.Value) any {
	route := page.Routes[args[0].String()]
	body, _ := route(args[1].String()) // The caller finds any error in the body.
	return string(body)
}
