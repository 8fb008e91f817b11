package snapshot

import (
	"encoding"
	"encoding/gob"
	"reflect"
	"runtime"
	"slices"
	"strings"
)

// typeInfo says what gob does with a type. It does not cover the dynamic types in
// the type's interfaces. Fields are given as paths, such as Place.Tenant.
type typeInfo struct {
	// savedFields lists each field that is saved, after a dot, and the width of each
	// float, since gob would round a float64 to a float32 without an error.
	savedFields []string
	// skippedField is a field that gob skips by its documented rules, or "".
	skippedField string
	// droppedField is an exported field that gob loses because its struct has a
	// promoted marshaler, or "".
	droppedField string

	hasInterface bool
	isMarshaler  bool
	sizeVaries   bool
	// needsRoundTrip is set if the type has a pointer, an interface or a marshaler.
	// Then only encoding and decoding a value shows whether it comes back equal.
	needsRoundTrip bool

	// The remaining fields serve eachZonedTime.
	isTime       bool
	mayHoldTime  bool
	fieldsByName []int // for a struct, the indexes of its fields, sorted by name
}

// typeCache holds the typeInfo of each type that one Save or Restore has met.
type typeCache map[reflect.Type]*typeInfo

func (c typeCache) info(t reflect.Type) *typeInfo {
	info := c[t]
	if info == nil {
		info = newTypeInfo(t)
		c[t] = info
	}
	return info
}

func newTypeInfo(t reflect.Type) *typeInfo {
	info := &typeInfo{
		isMarshaler: marshalerOf(t) != nil,
		isTime:      isTimeType(t),
		mayHoldTime: mayHoldTime(t),
	}
	info.walk(t, "", map[reflect.Type]bool{})
	if t.Kind() == reflect.Struct {
		for i := range t.NumField() {
			info.fieldsByName = append(info.fieldsByName, i)
		}
		slices.SortFunc(info.fieldsByName, func(a, b int) int {
			return strings.Compare(t.Field(a).Name, t.Field(b).Name)
		})
	}
	return info
}

// walk adds the part of the type that lies at path, and has type t. enclosing holds
// the types on the way there, so that the walk of a recursive type ends.
func (info *typeInfo) walk(t reflect.Type, path string, enclosing map[reflect.Type]bool) {
	if enclosing[t] {
		return
	}
	enclosing[t] = true
	defer delete(enclosing, t)

	kind := t.Kind()
	marshaler := marshalerOf(t)
	switch {
	case kind == reflect.Pointer:
		// The round trip refuses a pointer in a key, whatever fields lie behind it.
		skippedBefore := info.skippedField
		info.walk(t.Elem(), path, enclosing)
		info.skippedField = skippedBefore
		info.needsRoundTrip = true
		info.sizeVaries = true
	case marshaler != nil && (kind != reflect.Struct || !isPromoted(t, marshaler)):
		info.needsRoundTrip = true
		if t != timeType {
			info.sizeVaries = true
		}
	case kind == reflect.Struct:
		info.walkFields(t, marshaler, path, enclosing)
	case kind == reflect.Interface:
		info.hasInterface = true
		info.needsRoundTrip = true
		info.sizeVaries = true
	case kind == reflect.Map:
		info.sizeVaries = true
		info.walk(t.Key(), path, enclosing)
		info.walk(t.Elem(), path, enclosing)
	case kind == reflect.Slice:
		info.sizeVaries = true
		info.walk(t.Elem(), path, enclosing)
	case kind == reflect.Array:
		info.walk(t.Elem(), path, enclosing)
	case kind == reflect.String:
		info.sizeVaries = true
	case kind >= reflect.Float32 && kind <= reflect.Complex128:
		info.savedFields = append(info.savedFields, path+"("+kind.String()+")")
	}
}

// walkFields is walk for a struct that has no marshaler, or a promoted one.
func (info *typeInfo) walkFields(t, marshaler reflect.Type, path string, enclosing map[reflect.Type]bool) {
	foundMarshaler := false
	for field := range t.Fields() {
		fieldPath := path + "." + field.Name
		switch {
		case marshaler != nil && !foundMarshaler && field.Anonymous && implements(field.Type, marshaler):
			foundMarshaler = true
			info.needsRoundTrip = true
			info.walk(field.Type, fieldPath, enclosing)
		case field.Name == "_" || field.Type.Size() == 0:
			// Such a field holds nothing that could be lost.
		case !field.IsExported() || field.Type.Kind() == reflect.Chan || field.Type.Kind() == reflect.Func:
			info.skippedField = strings.TrimPrefix(fieldPath, ".")
		case marshaler != nil:
			info.droppedField = strings.TrimPrefix(fieldPath, ".")
		default:
			info.savedFields = append(info.savedFields, fieldPath)
			info.walk(field.Type, fieldPath, enclosing)
		}
	}
}

// isScalar reports whether kind is that of a boolean, a number or a string.
func isScalar(kind reflect.Kind) bool {
	return isBoolOrNumber(kind) || kind == reflect.String
}

func isBoolOrNumber(kind reflect.Kind) bool {
	return kind >= reflect.Bool && kind <= reflect.Complex128
}

var (
	gobEncoder      = reflect.TypeFor[gob.GobEncoder]()
	binaryMarshaler = reflect.TypeFor[encoding.BinaryMarshaler]()
)

// marshalerOf returns the interface through which gob encodes t, or nil.
func marshalerOf(t reflect.Type) reflect.Type {
	for _, marshaler := range []reflect.Type{gobEncoder, binaryMarshaler} {
		if t.Kind() != reflect.Interface && implements(t, marshaler) {
			return marshaler
		}
	}
	return nil
}

func implements(t, marshaler reflect.Type) bool {
	return t.Implements(marshaler) || reflect.PointerTo(t).Implements(marshaler)
}

// isPromoted reports whether the struct t gets its marshaler from an embedded field.
// reflect does not say, but a promoted method is generated, and so has no source file.
func isPromoted(t, marshaler reflect.Type) bool {
	for _, receiver := range []reflect.Type{t, reflect.PointerTo(t)} {
		// The names must be constants, or the linker keeps every method of the program.
		method, ok := receiver.MethodByName("GobEncode")
		if marshaler == binaryMarshaler {
			method, ok = receiver.MethodByName("MarshalBinary")
		}
		if !ok {
			continue
		}
		pc := method.Func.Pointer()
		if file, _ := runtime.FuncForPC(pc).FileLine(pc); file != "<autogenerated>" {
			return false
		}
	}
	return true
}
