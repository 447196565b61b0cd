//go:build !purego

#include "textflag.h"

// FOUR handles the four entries at byte offset off from index AX.
#define FOUR(off, entry, tmp, sum) \
	VMOVUPD      off(DI)(AX*8), entry;     \
	VFNMADD231PD off(R9)(AX*8), Y0, entry; \
	VFNMADD231PD off(R8)(AX*8), Y1, entry; \
	VMOVUPD      entry, off(DI)(AX*8);     \
	VMOVUPD      off(R11)(AX*8), tmp;      \
	VFMADD231PD  entry, Y2, tmp;           \
	VMOVUPD      tmp, off(R11)(AX*8);      \
	VFMADD231PD  off(R10)(AX*8), entry, sum

// func updateRowAVX2(row, v, w, x, product []float64) float64
//
// It runs backwards: rows end at the same column, so successive calls load
// product in the very pieces in which it was stored.
TEXT ·updateRowAVX2(SB), NOSPLIT, $0-128
	MOVQ         row_base+0(FP), DI
	MOVQ         row_len+8(FP), AX
	MOVQ         v_base+24(FP), R8
	MOVQ         w_base+48(FP), R9
	MOVQ         x_base+72(FP), R10
	MOVQ         product_base+96(FP), R11
	VBROADCASTSD (R8), Y0
	VBROADCASTSD (R9), Y1
	VBROADCASTSD (R10), Y2
	VXORPD       Y3, Y3, Y3
	VXORPD       Y4, Y4, Y4

eights:
	CMPQ AX, $8
	JLT  four
	SUBQ $8, AX
	FOUR(32, Y5, Y6, Y3)
	FOUR(0, Y7, Y8, Y4)
	JMP  eights

four:
	CMPQ AX, $4
	JLT  fold
	SUBQ $4, AX
	FOUR(0, Y5, Y6, Y3)

fold:
	VADDPD       Y4, Y3, Y3
	VEXTRACTF128 $1, Y3, X4
	VADDPD       X4, X3, X3
	VHADDPD      X3, X3, X3

ones:
	DECQ         AX
	JLT          done
	VMOVSD       (DI)(AX*8), X5
	VFNMADD231SD (R9)(AX*8), X0, X5
	VFNMADD231SD (R8)(AX*8), X1, X5
	VMOVSD       X5, (DI)(AX*8)
	VMOVSD       (R11)(AX*8), X6
	VFMADD231SD  X5, X2, X6
	VMOVSD       X6, (R11)(AX*8)
	VFMADD231SD  (R10)(AX*8), X5, X3
	JMP          ones

done:
	VMOVSD X3, ret+120(FP)
	VZEROUPPER
	RET
