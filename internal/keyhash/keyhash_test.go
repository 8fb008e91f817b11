package keyhash

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"unsafe"
)

// TestSpread sorts patterned keys into 1024 groups, 128 tags and 64 shards. With random
// hashes, the chi-squared statistic of each would be about its number of bins.
func TestSpread(t *testing.T) {
	for _, shift := range []int{0, 3, 12, 20, 32, 44} {
		checkSpread(t, fmt.Sprint("i<<", shift), func(i int) uint64 { return uint64(i) << shift })
	}
	checkSpread(t, "uint32", func(i int) uint32 { return uint32(i) << 8 })
	checkSpread(t, "pair", func(i int) [2]uint64 { return [2]uint64{uint64(i % 256), uint64(i / 256)} })
	checkSpread(t, "composite", func(i int) composite { return composite{tenant: fmt.Sprint(i % 64), id: uint64(i / 64)} })
	checkSpread(t, "two long strings", func(i int) [2]string { return [2]string{fmt.Sprintf("%040d", i%256), fmt.Sprintf("%040d", i/256)} })
	for _, format := range []string{"%x", "%07d", "user:%d", "%016d", "/a/%d/bbbbbbbbbbbbbbbbbbbb", "%0100d"} {
		checkSpread(t, format, func(i int) string { return fmt.Sprintf(format, i) })
	}
}

func checkSpread[K comparable](t *testing.T, name string, makeKey func(i int) K) {
	keys := make([]K, 1<<16)
	for i := range keys {
		keys[i] = makeKey(i)
	}
	for _, seed := range []uint64{1, 0x5851f42d4c957f2d, 0xda942042e4dd58b5} {
		h := New[K]()
		h.seed = seed * spread1
		groups, tags, shards := make([]int, 1024), make([]int, 128), make([]int, 64)
		for _, key := range keys {
			sum := h.Sum(key)
			wide := h.Wide(key)
			if Short(wide) != sum {
				t.Fatalf("%s: Sum and Wide disagree", name)
			}
			shards[uint32(wide)>>26]++
			groups[sum>>22]++
			tags[sum%128]++
		}
		for _, bins := range [][]int{groups, tags, shards} {
			mean := float64(len(keys) / len(bins))
			chi := 0.0
			for _, n := range bins {
				chi += (float64(n) - mean) * (float64(n) - mean) / mean
			}
			if limit := float64(len(bins)) + 10*math.Sqrt(2*float64(len(bins))); chi > limit {
				t.Errorf("%s: chi-squared over %d bins is %.0f, want at most %.0f", name, len(bins), chi, limit)
			}
		}
	}
}

func TestEveryByteOfAStringCounts(t *testing.T) {
	h := New[string]()
	for n := range 70 {
		s := strings.Repeat("x", n)
		if clone := strings.Clone(s); !h.Equal(&s, clone) || h.Wide(s) != h.Wide(clone) || h.Equal(&s, s+"x") || h.Wide(s) == h.Wide(s+"x") {
			t.Errorf("length %d: a copy differs, or a longer string does not", n)
		}
		for i := range n {
			if other := s[:i] + "y" + s[i+1:]; h.Equal(&s, other) || h.Wide(s) == h.Wide(other) {
				t.Errorf("length %d: byte %d is ignored", n, i)
			}
		}
	}
}

type composite struct {
	flag   bool
	tenant string
	inner  struct {
		port uint16
		zone int32
	}
	id uint64
}

func TestEveryFieldOfAKeyCounts(t *testing.T) {
	h := New[composite]()
	key := composite{tenant: "tenant"}
	if h.Wide(key) != h.Wide(composite{tenant: strings.Clone(key.tenant)}) {
		t.Error("equal keys hash differently")
	}
	for i, change := range []func(*composite){
		func(k *composite) { k.flag = true },
		func(k *composite) { k.tenant = "tenans" },
		func(k *composite) { k.inner.port = 1 << 15 },
		func(k *composite) { k.inner.zone = 1 << 30 },
		func(k *composite) { k.id = 1 << 63 },
	} {
		other := key
		change(&other)
		if h.Wide(other) == h.Wide(key) {
			t.Errorf("field %d is ignored", i)
		}
	}
	pairs := New[[2]string]()
	for _, n := range []int{1, 5, 20, 50} {
		a, b := strings.Repeat("a", n), strings.Repeat("b", n)
		if pairs.Wide([2]string{a, b}) == pairs.Wide([2]string{b, a}) {
			t.Errorf("length %d: the order of the fields is ignored", n)
		}
	}
}

func TestPaddingIsIgnored(t *testing.T) {
	type padded struct {
		a uint8
		b uint32
	}
	clean, dirty := padded{1, 2}, padded{1, 2}
	(*[8]byte)(unsafe.Pointer(&dirty))[2] = 0xff
	if h := New[padded](); h.Wide(clean) != h.Wide(dirty) {
		t.Error("equal keys hash differently")
	}
}

func TestKinds(t *testing.T) {
	type blank struct{ A, _ int32 }
	type withFloat struct {
		S string
		F float64
	}
	for keyType, want := range map[reflect.Type]kind{
		reflect.TypeFor[int8]():      wordKind,
		reflect.TypeFor[*int]():      wordKind,
		reflect.TypeFor[[8]byte]():   bytesKind, // It is not aligned as a word is.
		reflect.TypeFor[struct{}]():  bytesKind,
		reflect.TypeFor[float64]():   generalKind,
		reflect.TypeFor[blank]():     fieldsKind,
		reflect.TypeFor[[6]string](): fieldsKind,
		reflect.TypeFor[[7]string](): generalKind,
		reflect.TypeFor[composite](): fieldsKind,
		reflect.TypeFor[withFloat](): generalKind,
		reflect.TypeFor[any]():       generalKind,
	} {
		if got, _ := kindOf(keyType); got != want {
			t.Errorf("%v: got kind %d, want %d", keyType, got, want)
		}
	}
}
