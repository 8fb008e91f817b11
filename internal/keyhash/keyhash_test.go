package keyhash

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"unsafe"
)

// TestSpread fills 1024 groups and 128 tags with patterned keys. Random hashes
// would give each a chi-squared of about its number of bins.
func TestSpread(t *testing.T) {
	for _, shift := range []int{0, 3, 12, 20, 32, 44} {
		spread(t, fmt.Sprint("i<<", shift), func(i int) uint64 { return uint64(i) << shift })
	}
	spread(t, "uint32", func(i int) uint32 { return uint32(i) << 8 })
	spread(t, "pair", func(i int) [2]uint64 { return [2]uint64{uint64(i % 256), uint64(i / 256)} })
	spread(t, "composite", func(i int) composite { return composite{tenant: fmt.Sprint(i % 64), id: uint64(i / 64)} })
	spread(t, "two long strings", func(i int) [2]string { return [2]string{fmt.Sprintf("%040d", i%256), fmt.Sprintf("%040d", i/256)} })
	for _, format := range []string{"%x", "%07d", "user:%d", "%016d", "/a/%d/bbbbbbbbbbbbbbbbbbbb", "%0100d"} {
		spread(t, format, func(i int) string { return fmt.Sprintf(format, i) })
	}
}

func spread[K comparable](t *testing.T, name string, key func(i int) K) {
	const keys = 1 << 16
	for _, seed := range []uint64{1, 0x5851f42d4c957f2d, 0xda942042e4dd58b5} {
		h := New[K]()
		h.seed = seed * spread1
		groups, tags, shards := make([]int, 1024), make([]int, 128), make([]int, 64)
		for i := range keys {
			sum := h.Sum(key(i))
			if wide := h.Wide(key(i)); Short(wide) != sum {
				t.Fatalf("%s: Sum and Wide disagree", name)
			} else {
				shards[uint32(wide)>>26]++
			}
			groups[sum>>22]++
			tags[sum%128]++
		}
		for _, bins := range [][]int{groups, tags, shards} {
			mean, chi := float64(keys/len(bins)), 0.0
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

func TestEveryPartOfAKeyCounts(t *testing.T) {
	h, key := New[composite](), composite{tenant: "tenant"}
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
		if change(&other); h.Wide(other) == h.Wide(key) {
			t.Errorf("part %d is ignored", i)
		}
	}
	pairs := New[[2]string]()
	for _, n := range []int{1, 5, 20, 50} {
		a, b := strings.Repeat("a", n), strings.Repeat("b", n)
		if pairs.Wide([2]string{a, b}) == pairs.Wide([2]string{b, a}) {
			t.Errorf("length %d: the order of the parts is ignored", n)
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
	for i, tt := range [][2]kind{
		{New[int8]().kind, wordKind},
		{New[*int]().kind, wordKind},
		{New[[8]byte]().kind, bytesKind}, // not aligned as a word is
		{New[struct{}]().kind, bytesKind},
		{New[float64]().kind, generalKind},
		{New[blank]().kind, partsKind},
		{New[[6]string]().kind, partsKind},
		{New[[7]string]().kind, generalKind},
		{New[composite]().kind, partsKind},
		{New[struct {
			s string
			f float64
		}]().kind, generalKind},
		{New[any]().kind, generalKind},
	} {
		if tt[0] != tt[1] {
			t.Errorf("row %d: got kind %d, want %d", i, tt[0], tt[1])
		}
	}
}
