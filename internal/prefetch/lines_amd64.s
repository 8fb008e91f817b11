//go:build !purego

#include "textflag.h"

// func Lines(a, b, c, wide any)
TEXT ·Lines(SB), NOSPLIT, $0-64
	MOVQ       a_data+8(FP), AX
	MOVQ       b_data+24(FP), BX
	MOVQ       c_data+40(FP), CX
	MOVQ       wide_data+56(FP), DX
	PREFETCHT0 (AX)
	PREFETCHT0 (BX)
	PREFETCHT0 (CX)
	PREFETCHT0 (DX)
	PREFETCHT0 32(DX) // a prefetch never faults, wherever it points
	RET
