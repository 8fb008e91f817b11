package recorder

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"
)

// longestKey keeps a line, even with every byte escaped, short enough to read.
const longestKey = 64 << 10

// appendJSON writes different keys differently.
func appendJSON[K comparable](b []byte, key K) []byte {
	switch v := reflect.ValueOf(&key).Elem(); {
	case v.CanInt():
		return strconv.AppendInt(b, v.Int(), 10)
	case v.CanUint():
		return strconv.AppendUint(b, v.Uint(), 10)
	default:
		text := describe(v)
		if len(text) > longestKey || !utf8.ValidString(text) || strings.HasPrefix(text, "\x00") {
			text = fmt.Sprintf("\x00%x", sha256.Sum256([]byte(text)))
		}
		quoted, _ := json.Marshal(text) // a string always marshals
		return append(b, quoted...)
	}
}

// describe follows what == compares. The %#v verb would not: it looks through
// a pointer, drops the type of a number in an interface, and calls GoString.
func describe(v reflect.Value) string {
	var parts []string
	switch v.Kind() {
	case reflect.String:
		return v.String()
	case reflect.Pointer, reflect.Chan, reflect.UnsafePointer:
		return fmt.Sprintf("%#x", v.Pointer())
	case reflect.Float32, reflect.Float64:
		if v.Float() == 0 {
			return "0" // and not -0
		}
		return fmt.Sprint(v.Float())
	case reflect.Interface:
		if v.IsNil() {
			return "nil"
		}
		return v.Elem().Type().String() + "(" + describePart(v.Elem()) + ")"
	case reflect.Struct:
		for _, field := range v.Fields() {
			parts = append(parts, describePart(field))
		}
	case reflect.Array:
		for i := range v.Len() {
			parts = append(parts, describePart(v.Index(i)))
		}
	default:
		return describeScalar(v)
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func describePart(v reflect.Value) string {
	if v.Kind() == reflect.String {
		return strconv.Quote(v.String())
	}
	return describe(v)
}

func describeScalar(v reflect.Value) string {
	switch {
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	}
	return fmt.Sprint(v)
}
