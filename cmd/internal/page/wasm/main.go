//go:build js && wasm

// Wasm is package page in a browser. It defines one function, which source.js calls.
package main

import (
	"syscall/js"

	"github.com/lru/lru/cmd/internal/page"
)

func main() {
	js.Global().Set("askCaches", js.FuncOf(func(_ js.Value, args []js.Value) any {
		answer, _ := page.Routes[args[0].String()](args[1].String())
		return string(answer)
	}))
	select {}
}
