//go:build !purego

// These are the two block operations, on sixteen slots at a time. They use only
// SSE2, which every amd64 processor has. block.go says what they do.

#include "textflag.h"

// FILL copies the low byte of reg to all sixteen.
#define FILL(reg) \
	PUNPCKLBW reg, reg     \
	PSHUFLW   $0, reg, reg \
	PSHUFD    $0, reg, reg

// MATCH sets a bit of out for each byte at offset(AX) that equals those of X0.
#define MATCH(offset, out) \
	MOVOU    offset(AX), X1 \
	PCMPEQB  X0, X1         \
	PMOVMSKB X1, out

// PROMOTE works on the ranks at offset(AX), with the rank in X0 and the top
// rank in X4. A comparison gives -1 where it holds, so adding it takes one off.
#define PROMOTE(offset) \
	MOVOU   offset(AX), X1 \
	MOVO    X1, X2         \
	MOVO    X1, X3         \
	PCMPGTB X0, X2         \
	PCMPEQB X0, X3         \
	PAND    X4, X3         \
	PADDB   X2, X1         \
	POR     X3, X1         \
	MOVOU   X1, offset(AX)

// func match(words *block, b uint64) (slots uint64)
TEXT ·match(SB), NOSPLIT, $0-24
	MOVQ words+0(FP), AX
	MOVQ b+8(FP), X0
	FILL(X0)
	MATCH(0, BX)
	MATCH(16, CX)
	MATCH(32, DX)
	MATCH(48, SI)
	SHLQ $16, CX
	SHLQ $32, DX
	SHLQ $48, SI
	ORQ  CX, BX
	ORQ  SI, DX
	ORQ  DX, BX
	MOVQ BX, slots+16(FP)
	RET

// func promote(ranks *block, slot uint64)
TEXT ·promote(SB), NOSPLIT, $0-16
	MOVQ    ranks+0(FP), AX
	MOVQ    slot+8(FP), CX
	MOVBLZX (AX)(CX*1), CX
	MOVQ    CX, X0
	FILL(X0)
	MOVL    $0x3f3f3f3f, BX
	MOVQ    BX, X4
	PSHUFD  $0, X4, X4
	PROMOTE(0)
	PROMOTE(16)
	PROMOTE(32)
	PROMOTE(48)
	RET
