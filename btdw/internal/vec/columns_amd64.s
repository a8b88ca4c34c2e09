//go:build !purego

#include "textflag.h"

// ROWS adds R8 rows to y, at DI. SI is x, BX the lengths and DX the columns.
// ENTRY adds the next entry of a row to a pair of accumulators.
#define ROWS(ENTRY) \
row:                       \
	MOVLQSX (BX), CX;      \
	VXORPD  Y0, Y0, Y0;    \
	VXORPD  Y1, Y1, Y1;    \
	VXORPD  Y2, Y2, Y2;    \
	VXORPD  Y3, Y3, Y3;    \
	SUBQ    $2, CX;        \
	JLT     odd;           \
pair:                      \
	ENTRY(Y0, Y1);         \
	ENTRY(Y2, Y3);         \
	SUBQ    $2, CX;        \
	JGE     pair;          \
odd:                       \
	TESTQ   $1, CX;        \
	JEQ     store;         \
	ENTRY(Y0, Y1);         \
store:                     \
	VADDPD  Y2, Y0, Y0;    \
	VADDPD  Y3, Y1, Y1;    \
	VADDPD  (DI), Y0, Y0;  \
	VADDPD  32(DI), Y1, Y1; \
	VMOVUPD Y0, (DI);      \
	VMOVUPD Y1, 32(DI);    \
	ADDQ    $64, DI;       \
	ADDQ    $4, BX;        \
	DECQ    R8;            \
	JNE     row;           \
	VZEROUPPER

// COLUMN sets AX to the offset in x of the next column.
#define COLUMN MOVL (DX), AX; ADDQ $4, DX; SHLQ $6, AX

#define PATTERN(low, high) COLUMN; VADDPD (SI)(AX*1), low, low; VADDPD 32(SI)(AX*1), high, high

// func addPatternColumns(y, x []float64, length, col []int32)
TEXT ·addPatternColumns(SB), NOSPLIT, $0-96
	MOVQ y_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ length_base+48(FP), BX
	MOVQ length_len+56(FP), R8
	MOVQ col_base+72(FP), DX
	ROWS(PATTERN)
	RET

#define WEIGHTED(low, high) \
	COLUMN;                            \
	VBROADCASTSD (R9), Y4;             \
	ADDQ         $8, R9;               \
	VMULPD       (SI)(AX*1), Y4, Y5;   \
	VMULPD       32(SI)(AX*1), Y4, Y4; \
	VADDPD       Y5, low, low;         \
	VADDPD       Y4, high, high

// func addWeightedColumns(y, x []float64, length, col []int32, val []float64)
TEXT ·addWeightedColumns(SB), NOSPLIT, $0-120
	MOVQ y_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ length_base+48(FP), BX
	MOVQ length_len+56(FP), R8
	MOVQ col_base+72(FP), DX
	MOVQ val_base+96(FP), R9
	ROWS(WEIGHTED)
	RET

// func dotColumnsAVX2(totals *[Width]float64, x, y []float64)
TEXT ·dotColumnsAVX2(SB), NOSPLIT, $0-56
	MOVQ   totals+0(FP), DI
	MOVQ   x_base+8(FP), SI
	MOVQ   x_len+16(FP), CX
	MOVQ   y_base+32(FP), DX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	XORQ   AX, AX

node:
	VMOVUPD (SI)(AX*8), Y2
	VMOVUPD 32(SI)(AX*8), Y3
	VMULPD  (DX)(AX*8), Y2, Y2
	VMULPD  32(DX)(AX*8), Y3, Y3
	VADDPD  Y2, Y0, Y0
	VADDPD  Y3, Y1, Y1
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     node
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VZEROUPPER
	RET
