//go:build !purego

#include "textflag.h"

// Both kernels hold the tile in registers, three vectors a row, and need k ≥ 1.
// CX counts k down. SI points into the strip, whose strides in bytes are R8
// (rows; R9 is three rows) and R10 (columns). BX points into the panel, and DX
// into the tile, whose stride is R11.
#define STRIDES \
	SHLQ $3, R8; \
	SHLQ $3, R10; \
	SHLQ $3, R11; \
	LEAQ (R8)(R8*2), R9

#define ROW(entry, t, b0, b1, b2, c0, c1, c2) \
	VBROADCASTSD entry, t; \
	VFMADD231PD  b0, t, c0; \
	VFMADD231PD  b1, t, c1; \
	VFMADD231PD  b2, t, c2

#define STORE(size, c0, c1, c2) \
	VADDPD  (DX), c0, c0; \
	VADDPD  size(DX), c1, c1; \
	VADDPD  (2*size)(DX), c2, c2; \
	VMOVUPD c0, (DX); \
	VMOVUPD c1, size(DX); \
	VMOVUPD c2, (2*size)(DX); \
	ADDQ    R11, DX

#define CLEAR(xor, c0, c1, c2) \
	xor c0, c0, c0; \
	xor c1, c1, c1; \
	xor c2, c2, c2; \
	PREFETCHT0 (AX); \
	PREFETCHT0 64(AX); \
	PREFETCHT0 128(AX); \
	ADDQ R11, AX

// func tileAVX512(k int, a []float64, rs, cs int, b, c []float64, ldc int)
TEXT ·tileAVX512(SB), NOSPLIT, $0-104
	MOVQ k+0(FP), CX
	MOVQ a_base+8(FP), SI
	MOVQ rs+32(FP), R8
	MOVQ cs+40(FP), R10
	MOVQ b_base+48(FP), BX
	MOVQ c_base+72(FP), DX
	MOVQ ldc+96(FP), R11
	STRIDES
	LEAQ (SI)(R8*4), DI
	MOVQ DX, AX
	CLEAR(VPXORQ, Z0, Z1, Z2)
	CLEAR(VPXORQ, Z3, Z4, Z5)
	CLEAR(VPXORQ, Z6, Z7, Z8)
	CLEAR(VPXORQ, Z9, Z10, Z11)
	CLEAR(VPXORQ, Z12, Z13, Z14)
	CLEAR(VPXORQ, Z15, Z16, Z17)
	CLEAR(VPXORQ, Z18, Z19, Z20)
	CLEAR(VPXORQ, Z21, Z22, Z23)

loop:
	VMOVUPD (BX), Z24
	VMOVUPD 64(BX), Z25
	VMOVUPD 128(BX), Z26
	ROW((SI), Z27, Z24, Z25, Z26, Z0, Z1, Z2)
	ROW((SI)(R8*1), Z28, Z24, Z25, Z26, Z3, Z4, Z5)
	ROW((SI)(R8*2), Z29, Z24, Z25, Z26, Z6, Z7, Z8)
	ROW((SI)(R9*1), Z30, Z24, Z25, Z26, Z9, Z10, Z11)
	ROW((DI), Z27, Z24, Z25, Z26, Z12, Z13, Z14)
	ROW((DI)(R8*1), Z28, Z24, Z25, Z26, Z15, Z16, Z17)
	ROW((DI)(R8*2), Z29, Z24, Z25, Z26, Z18, Z19, Z20)
	ROW((DI)(R9*1), Z30, Z24, Z25, Z26, Z21, Z22, Z23)
	ADDQ R10, SI
	ADDQ R10, DI
	ADDQ $192, BX
	DECQ CX
	JNZ  loop

	STORE(64, Z0, Z1, Z2)
	STORE(64, Z3, Z4, Z5)
	STORE(64, Z6, Z7, Z8)
	STORE(64, Z9, Z10, Z11)
	STORE(64, Z12, Z13, Z14)
	STORE(64, Z15, Z16, Z17)
	STORE(64, Z18, Z19, Z20)
	STORE(64, Z21, Z22, Z23)
	VZEROUPPER
	RET

// func tileAVX2(k int, a []float64, rs, cs int, b, c []float64, ldc int)
TEXT ·tileAVX2(SB), NOSPLIT, $0-104
	MOVQ k+0(FP), CX
	MOVQ a_base+8(FP), SI
	MOVQ rs+32(FP), R8
	MOVQ cs+40(FP), R10
	MOVQ b_base+48(FP), BX
	MOVQ c_base+72(FP), DX
	MOVQ ldc+96(FP), R11
	STRIDES
	MOVQ DX, AX
	CLEAR(VXORPD, Y0, Y1, Y2)
	CLEAR(VXORPD, Y3, Y4, Y5)
	CLEAR(VXORPD, Y6, Y7, Y8)
	CLEAR(VXORPD, Y9, Y10, Y11)

loop:
	VMOVUPD (BX), Y12
	VMOVUPD 32(BX), Y13
	VMOVUPD 64(BX), Y14
	ROW((SI), Y15, Y12, Y13, Y14, Y0, Y1, Y2)
	ROW((SI)(R8*1), Y15, Y12, Y13, Y14, Y3, Y4, Y5)
	ROW((SI)(R8*2), Y15, Y12, Y13, Y14, Y6, Y7, Y8)
	ROW((SI)(R9*1), Y15, Y12, Y13, Y14, Y9, Y10, Y11)
	ADDQ R10, SI
	ADDQ $96, BX
	DECQ CX
	JNZ  loop

	STORE(32, Y0, Y1, Y2)
	STORE(32, Y3, Y4, Y5)
	STORE(32, Y6, Y7, Y8)
	STORE(32, Y9, Y10, Y11)
	VZEROUPPER
	RET
