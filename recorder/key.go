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

// maxKeyBytes keeps a line short enough for the trace reader, even with every byte escaped.
const maxKeyBytes = 64 << 10

// appendJSON appends key as a JSON number or string. Keys that differ are written
// differently, and equal keys alike.
func appendJSON[K comparable](b []byte, key K) []byte {
	v := reflect.ValueOf(&key).Elem()
	if v.CanInt() {
		return strconv.AppendInt(b, v.Int(), 10)
	}
	if v.CanUint() {
		return strconv.AppendUint(b, v.Uint(), 10)
	}
	return appendJSONString(b, formatKey(v))
}

// appendJSONString appends text, or a NUL and its SHA-256 if JSON cannot hold it exactly.
// A text that itself begins with a NUL is hashed too, so that it cannot pass for a hash.
func appendJSONString(b []byte, text string) []byte {
	if len(text) > maxKeyBytes || !utf8.ValidString(text) || strings.HasPrefix(text, "\x00") {
		text = fmt.Sprintf("\x00%x", sha256.Sum256([]byte(text)))
	}
	quoted, _ := json.Marshal(text) // A string always marshals.
	return append(b, quoted...)
}

// formatKey returns the text of just what == compares in v. The %#v verb would not do: it
// looks through a pointer, drops the type of a number in an interface, and calls GoString.
func formatKey(v reflect.Value) string {
	var parts []string
	switch v.Kind() {
	case reflect.String:
		return v.String()
	case reflect.Pointer, reflect.Chan, reflect.UnsafePointer:
		return fmt.Sprintf("%#x", v.Pointer())
	case reflect.Float32, reflect.Float64:
		if v.Float() == 0 {
			return "0" // Negative zero is the same key.
		}
		return fmt.Sprint(v.Float())
	case reflect.Interface:
		if v.IsNil() {
			return "nil"
		}
		return v.Elem().Type().String() + "(" + formatPart(v.Elem()) + ")"
	case reflect.Struct:
		for _, field := range v.Fields() {
			parts = append(parts, formatPart(field))
		}
	case reflect.Array:
		for i := range v.Len() {
			parts = append(parts, formatPart(v.Index(i)))
		}
	default:
		return formatScalar(v)
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// formatPart is formatKey for a part of a key. It quotes a string, whose commas would
// otherwise pass for those between the parts.
func formatPart(v reflect.Value) string {
	if v.Kind() == reflect.String {
		return strconv.Quote(v.String())
	}
	return formatKey(v)
}

func formatScalar(v reflect.Value) string {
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
