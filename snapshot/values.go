package snapshot

import "reflect"

// eachDynamicType calls visit with the type of each value that an interface in v holds.
func (c typeCache) eachDynamicType(v reflect.Value, visit func(reflect.Type)) {
	if !c.info(v.Type()).hasInterface {
		return
	}
	if v.Kind() == reflect.Interface && !v.IsNil() {
		visit(v.Elem().Type())
	}
	eachChild(v, false, func(child reflect.Value) bool {
		c.eachDynamicType(child, visit)
		return true
	})
}

// estimateSize returns roughly how many bytes v takes in a snapshot. It may stop
// counting once it reaches limit. inMarshaler says that v lies inside a marshaler,
// which is assumed to save unexported fields too.
func (c typeCache) estimateSize(v reflect.Value, inMarshaler bool, limit int) int {
	t := v.Type()
	if t.Kind() == reflect.String {
		return 1 + v.Len()
	}
	if t.Kind() == reflect.Slice {
		elem := t.Elem()
		fixedSizeElements := isBoolOrNumber(elem.Kind()) || (!inMarshaler && !c.info(elem).sizeVaries)
		if fixedSizeElements {
			// Both factors are capped, so that the product fits a 32-bit int.
			count := min(v.Len(), limit)
			elementSize := int(min(elem.Size(), 1<<10))
			return 1 + count*elementSize
		}
	}
	info := c.info(t)
	hidesData := inMarshaler && info.skippedField != ""
	if !info.sizeVaries && !hidesData {
		return 1 + int(t.Size())
	}

	// Every level costs something, so a cycle inside a marshaler soon reaches limit.
	size := 16
	inMarshaler = inMarshaler || info.isMarshaler
	eachChild(v, inMarshaler, func(child reflect.Value) bool {
		if size < limit {
			size += c.estimateSize(child, inMarshaler, limit-size)
		}
		return size < limit
	})
	return size
}

// eachChild yields the values that v directly holds or points to, until yield
// returns false.
func eachChild(v reflect.Value, withUnexported bool, yield func(reflect.Value) bool) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if !v.IsNil() {
			yield(v.Elem())
		}
	case reflect.Struct:
		for i := range v.NumField() {
			field := v.Field(i)
			if (withUnexported || field.CanInterface()) && !yield(field) {
				return
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			if !yield(v.Index(i)) {
				return
			}
		}
	case reflect.Map:
		entries := v.MapRange()
		for entries.Next() {
			if !yield(entries.Key()) || !yield(entries.Value()) {
				return
			}
		}
	}
}
