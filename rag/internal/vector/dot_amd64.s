//go:build !purego

#include "textflag.h"

// Widens 16 signed bytes, multiplies them by the query and adds the products to sum.
#define STEP(i, scratch, sum) \
	VPMOVSXBW (16*i)(DI), scratch;          \
	VPMADDWD  (32*i)(SI), scratch, scratch; \
	VPADDD    scratch, sum, sum

// func dotAVX2(query *int16, signed *byte, n int) int32
// n is a positive multiple of 64.
TEXT ·dotAVX2(SB), NOSPLIT, $0-28
	MOVQ  query+0(FP), SI
	MOVQ  signed+8(FP), DI
	MOVQ  n+16(FP), CX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1

loop:
	// A scan waits on memory, and the next vector follows this one.
	PREFETCHT0 2048(DI)
	STEP(0, Y2, Y0)
	STEP(1, Y3, Y1)
	STEP(2, Y4, Y0)
	STEP(3, Y5, Y1)
	ADDQ $128, SI
	ADDQ $64, DI
	SUBQ $64, CX
	JNZ  loop

	VPADDD       Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	VPHADDD      X0, X0, X0
	VPHADDD      X0, X0, X0
	VMOVD        X0, AX
	VZEROUPPER
	MOVL         AX, ret+24(FP)
	RET
