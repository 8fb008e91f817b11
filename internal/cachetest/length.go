package cachetest

import "os"

// Thorough reports whether random searches and stress runs should take their
// full length, as make thorough asks by setting LRU_THOROUGH.
func Thorough() bool { return os.Getenv("LRU_THOROUGH") != "" }

// Length returns full if the run is [Thorough], and otherwise quick.
func Length(quick, full int) int {
	if Thorough() {
		return full
	}
	return quick
}
