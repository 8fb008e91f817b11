package snapshot

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"reflect"

	"github.com/lru/lru/internal/keyhash"
)

// typeChecker refuses the types whose values gob would change without an error. It
// sees the static types of keys and values, and the dynamic types in their interfaces.
type typeChecker struct {
	types typeCache
	err   error // the first refusal

	keyTypes    map[reflect.Type]bool // the types in keys that have been checked
	keyFields   []string              // the fields of keyTypes, in the order checked
	fieldsTaken int                   // how many of keyFields takeNewKeyFields has returned
}

// newTypeChecker returns a checker that has checked the static type of the keys.
func newTypeChecker(keyType reflect.Type) *typeChecker {
	c := &typeChecker{types: typeCache{}, keyTypes: map[reflect.Type]bool{}}
	c.checkKeyType(keyType)
	return c
}

// checkKeyType refuses a type that has any field which gob leaves out.
func (c *typeChecker) checkKeyType(t reflect.Type) {
	if c.keyTypes[t] {
		return
	}
	c.keyTypes[t] = true
	info := c.types.info(t)
	for _, field := range info.savedFields {
		c.keyFields = append(c.keyFields, t.String()+field)
	}
	field := cmp.Or(info.skippedField, info.droppedField)
	if field != "" && c.err == nil {
		c.err = fmt.Errorf("a key of type %v would not be restored as an equal key: gob leaves out the field %s", t, field)
	}
}

// checkValueType refuses a type that has an exported field which gob leaves out.
func (c *typeChecker) checkValueType(t reflect.Type) {
	field := c.types.info(t).droppedField
	if field != "" && c.err == nil {
		c.err = fmt.Errorf("cannot save a value of type %v: the marshaler of an embedded field "+
			"leaves out the field %s; give the embedded field a name", t, field)
	}
}

// checkDynamicKeys checks the types that the interfaces in a slice of keys hold.
func (c *typeChecker) checkDynamicKeys(keys reflect.Value) {
	c.types.eachDynamicType(keys, c.checkKeyType)
}

// checkDynamicValues checks the types that the interfaces in a slice of values hold.
func (c *typeChecker) checkDynamicValues(values reflect.Value) {
	c.types.eachDynamicType(values, c.checkValueType)
}

// takeNewKeyFields returns the fields of the key types checked since its last call.
func (c *typeChecker) takeNewKeyFields() []string {
	fields := c.keyFields[c.fieldsTaken:]
	c.fieldsTaken = len(c.keyFields)
	return fields
}

// requireKeyFields returns an error unless the checked key types have every saved field.
func (c *typeChecker) requireKeyFields(saved []string) error {
	present := map[string]bool{}
	for _, field := range c.keyFields {
		present[field] = true
	}
	for _, field := range saved {
		if !present[field] {
			return lostFieldError(field)
		}
	}
	return nil
}

func lostFieldError(field string) error {
	return fmt.Errorf("type mismatch: its keys have the field %.200q, and those of the cache do not", field)
}

// gobPipe is an encoder whose output is the input of a decoder.
type gobPipe struct {
	buffer  bytes.Buffer
	encoder *gob.Encoder
	decoder *gob.Decoder
}

func newGobPipe() *gobPipe {
	p := new(gobPipe)
	p.encoder = gob.NewEncoder(&p.buffer)
	p.decoder = gob.NewDecoder(&p.buffer)
	return p
}

// checkRoundTrip encodes and decodes keys, and returns an error if one changes.
func checkRoundTrip[K comparable](pipe *gobPipe, keys []K) error {
	if err := pipe.encoder.Encode(keys); err != nil {
		return err
	}
	var decoded []K
	if err := pipe.decoder.Decode(&decoded); err != nil {
		return fmt.Errorf("keys of type %v would not come back: %w", reflect.TypeFor[K](), err)
	}
	for i, key := range keys {
		if decoded[i] == key {
			continue
		}
		// A key with a NaN equals nothing, not even itself, and may come back as such a key.
		if keyhash.Unfindable(key) && keyhash.Unfindable(decoded[i]) {
			continue
		}
		return fmt.Errorf("a key of type %T would not be restored as an equal key, as happens with a pointer, "+
			"a monotonic time or a marshaler that loses information", key)
	}
	return nil
}
