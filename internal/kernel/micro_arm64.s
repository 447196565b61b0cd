//go:build !purego

#include "textflag.h"

// The tile of 4×12 entries is held in V0 to V23, six registers a row. V24 to V29
// hold a row of the panel, and V30 and V31 take turns to hold an entry of the strip.

#define CLEAR(c0, c1, c2, c3, c4, c5) \
	VEOR c0.B16, c0.B16, c0.B16; \
	VEOR c1.B16, c1.B16, c1.B16; \
	VEOR c2.B16, c2.B16, c2.B16; \
	VEOR c3.B16, c3.B16, c3.B16; \
	VEOR c4.B16, c4.B16, c4.B16; \
	VEOR c5.B16, c5.B16, c5.B16

// STORE adds one row of the tile to c. The assembler has no vector addition of floats, so it
// multiplies by the ones in V30 and adds, which rounds just as an addition does.
#define STORE(c0, c1, c2, c3, c4, c5) \
	ADD   $64, R6, R9;                            \
	VLD1  (R6), [V24.D2, V25.D2, V26.D2, V27.D2]; \
	VLD1  (R9), [V28.D2, V29.D2];                 \
	VFMLA c0.D2, V30.D2, V24.D2;                  \
	VFMLA c1.D2, V30.D2, V25.D2;                  \
	VFMLA c2.D2, V30.D2, V26.D2;                  \
	VFMLA c3.D2, V30.D2, V27.D2;                  \
	VFMLA c4.D2, V30.D2, V28.D2;                  \
	VFMLA c5.D2, V30.D2, V29.D2;                  \
	VST1  [V24.D2, V25.D2, V26.D2, V27.D2], (R6); \
	VST1  [V28.D2, V29.D2], (R9);                 \
	ADD   R7, R6

// ROW adds the entry at pointer, times the panel's row, to one row of the tile.
#define ROW(pointer, entry, c0, c1, c2, c3, c4, c5) \
	VLD1R.P (pointer)(R3), [entry.D2]; \
	VFMLA   V24.D2, entry.D2, c0.D2;   \
	VFMLA   V25.D2, entry.D2, c1.D2;   \
	VFMLA   V26.D2, entry.D2, c2.D2;   \
	VFMLA   V27.D2, entry.D2, c3.D2;   \
	VFMLA   V28.D2, entry.D2, c4.D2;   \
	VFMLA   V29.D2, entry.D2, c5.D2

// func tileNEON(k int, a []float64, rs, cs int, b, c []float64, ldc int)
//
// The loop has 32 instructions: 24 vector multiply-adds, 6 loads and 2 that count. It needs k ≥ 1.
TEXT ·tileNEON(SB), NOSPLIT, $0-104
	MOVD k+0(FP), R0
	MOVD a_base+8(FP), R10
	MOVD rs+32(FP), R2
	MOVD cs+40(FP), R3
	MOVD b_base+48(FP), R4
	MOVD c_base+72(FP), R6
	MOVD ldc+96(FP), R7
	LSL  $3, R2
	LSL  $3, R3
	LSL  $3, R7
	ADD  R2, R10, R11
	ADD  R2, R11, R12
	ADD  R2, R12, R13
	CLEAR(V0, V1, V2, V3, V4, V5)
	CLEAR(V6, V7, V8, V9, V10, V11)
	CLEAR(V12, V13, V14, V15, V16, V17)
	CLEAR(V18, V19, V20, V21, V22, V23)

loop:
	VLD1.P 64(R4), [V24.D2, V25.D2, V26.D2, V27.D2]
	VLD1.P 32(R4), [V28.D2, V29.D2]
	ROW(R10, V30, V0, V1, V2, V3, V4, V5)
	ROW(R11, V31, V6, V7, V8, V9, V10, V11)
	ROW(R12, V30, V12, V13, V14, V15, V16, V17)
	ROW(R13, V31, V18, V19, V20, V21, V22, V23)
	SUBS   $1, R0
	BNE    loop

	MOVD $0x3ff0000000000000, R8 // 1.0
	VDUP R8, V30.D2
	STORE(V0, V1, V2, V3, V4, V5)
	STORE(V6, V7, V8, V9, V10, V11)
	STORE(V12, V13, V14, V15, V16, V17)
	STORE(V18, V19, V20, V21, V22, V23)
	RET
