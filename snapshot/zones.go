package snapshot

import (
	"fmt"
	"reflect"
	"time"
)

// Two times are equal as keys only if they point to the same time.Location. gob saves
// a time's offset and not its location, and decodes it as local if that offset is the
// local one. So under another TZ a local time comes back at a fixed offset, and a time
// at a fixed offset may come back local. A block therefore records which of the two
// each time was, and Restore moves it back. A time in UTC always comes back in UTC.

// The values of a block's KeyZones are part of the file format, so they must not change.
const (
	fixedZone = 0
	localZone = 1
)

var (
	timeType     = reflect.TypeFor[time.Time]()
	locationType = reflect.TypeFor[*time.Location]()
)

// recordZones returns the KeyZones of a slice of keys.
func (c typeCache) recordZones(keys reflect.Value) (zones []byte) {
	c.eachZonedTime(keys, func(_ reflect.Value, zone byte) {
		zones = append(zones, zone)
	})
	return zones
}

// restoreZones moves each time in a slice of decoded keys to the zone that was
// recorded for it. It does nothing if no zones were recorded.
func (c typeCache) restoreZones(keys reflect.Value, saved []byte) error {
	if len(saved) == 0 {
		return nil
	}
	count := 0
	allRestored := true
	c.eachZonedTime(keys, func(t reflect.Value, zone byte) {
		if count < len(saved) && zone != saved[count] {
			restored := setZone(t, saved[count])
			allRestored = allRestored && restored
		}
		count++
	})
	if !allRestored || count != len(saved) {
		return fmt.Errorf("saved in another time zone: a key of type %v would not be restored as an equal key; "+
			"keep the times in keys in UTC", keys.Type().Elem())
	}
	return nil
}

// setZone moves the time in v to the local zone, or fixes it at its present offset.
// It cannot do so for a time in an unexported field.
func setZone(v reflect.Value, zone byte) (ok bool) {
	if !v.CanSet() {
		return false
	}
	t, _ := reflect.TypeAssert[time.Time](v.Convert(timeType))
	if zone == localZone {
		t = t.Local()
	} else {
		_, offset := t.Zone()
		t = t.In(time.FixedZone("", offset))
	}
	v.Set(reflect.ValueOf(t).Convert(v.Type()))
	return true
}

// eachZonedTime calls visit with each time in v that is not in UTC, and its zone.
// visit may set a time that is settable. The fields of a struct are visited in the
// order of their names, because gob matches them by name and not by position.
func (c typeCache) eachZonedTime(v reflect.Value, visit func(t reflect.Value, zone byte)) {
	info := c.info(v.Type())
	if !info.mayHoldTime {
		return
	}
	switch v.Kind() {
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			c.eachZonedTime(v.Index(i), visit)
		}
	case reflect.Interface:
		c.eachZonedTimeInInterface(v, visit)
	case reflect.Struct:
		if info.isTime {
			visitIfZoned(v, visit)
			return
		}
		for _, i := range info.fieldsByName {
			c.eachZonedTime(v.Field(i), visit)
		}
	}
}

func (c typeCache) eachZonedTimeInInterface(v reflect.Value, visit func(t reflect.Value, zone byte)) {
	if v.IsNil() || !c.info(v.Elem().Type()).mayHoldTime {
		return
	}
	if !v.CanSet() {
		c.eachZonedTime(v.Elem(), visit)
		return
	}
	// The value in an interface cannot be changed in place, so replace it with a copy.
	content := reflect.New(v.Elem().Type()).Elem()
	content.Set(v.Elem())
	c.eachZonedTime(content, visit)
	v.Set(content)
}

// visitIfZoned calls visit unless the time t is in UTC. It reads the location by
// reflection, because t may be in an unexported field, whose methods cannot be called.
func visitIfZoned(t reflect.Value, visit func(t reflect.Value, zone byte)) {
	for i := range t.NumField() {
		location := t.Field(i)
		if location.Type() != locationType || location.IsNil() {
			continue
		}
		if location.Pointer() == reflect.ValueOf(time.Local).Pointer() {
			visit(t, localZone)
		} else {
			visit(t, fixedZone)
		}
	}
}

// isTimeType reports whether t is time.Time, or a type defined as it.
func isTimeType(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.ConvertibleTo(timeType)
}

// mayHoldTime reports whether a key of type t, or a slice of such keys, can contain
// a time. It does not follow pointers, which only a marshaler lets a key have.
func mayHoldTime(t reflect.Type) bool {
	if t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	return containsTime(t)
}

func containsTime(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Interface:
		return true
	case reflect.Array:
		return containsTime(t.Elem())
	case reflect.Struct:
		if isTimeType(t) {
			return true
		}
		for field := range t.Fields() {
			if containsTime(field.Type) {
				return true
			}
		}
	}
	return false
}
