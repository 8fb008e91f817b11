package workload

import "fmt"

// Strings returns the same sequence with a printable string for each key, of
// minLen to maxLen bytes. Distinct keys get distinct strings, and equal keys
// share one. minLen must be at least 8.
func Strings(keys []uint64, minLen, maxLen int) ([]string, error) {
	const (
		alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
		idLen    = 8 // Each string ends in its key's number, in this many letters.
		longest  = 1 << 16
	)
	if minLen < idLen || maxLen < minLen || maxLen > longest {
		return nil, fmt.Errorf("workload: invalid string lengths %d to %d: must be within %d to %d", minLen, maxLen, idLen, longest)
	}
	stringOf := map[uint64]string{}
	sequence := make([]string, len(keys))
	text := make([]byte, maxLen)
	for i, key := range keys {
		s, ok := stringOf[key]
		if !ok {
			noise := scramble(key)
			n := minLen + int(noise%uint64(maxLen-minLen+1))
			// A random prefix gives a realistic hash, and the number makes the string unique.
			for j := range n - idLen {
				noise = scramble(noise)
				text[j] = alphabet[noise%64]
			}
			for j := range idLen {
				text[n-1-j] = alphabet[len(stringOf)>>(6*j)%64]
			}
			s = string(text[:n])
			stringOf[key] = s
		}
		sequence[i] = s
	}
	return sequence, nil
}
