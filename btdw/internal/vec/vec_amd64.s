//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// LOOP runs STEP on CX entries, 16 at a time. STEP gets an offset in bytes from entry AX,
// and an accumulator.
#define LOOP(STEP) \
	XORQ AX, AX;  \
loop:             \
	STEP(0, Y0);  \
	STEP(32, Y1); \
	STEP(64, Y2); \
	STEP(96, Y3); \
	ADDQ $16, AX; \
	CMPQ AX, CX;  \
	JLT  loop

#define CLEAR \
	VXORPD Y0, Y0, Y0; \
	VXORPD Y1, Y1, Y1; \
	VXORPD Y2, Y2, Y2; \
	VXORPD Y3, Y3, Y3

// FOLD combines the sixteen lanes of the accumulators into the lowest of Y0.
#define FOLD(OP) \
	OP(Y1, Y0);                \
	OP(Y3, Y2);                \
	OP(Y2, Y0);                \
	VPERM2F128 $1, Y0, Y0, Y1; \
	OP(Y1, Y0);                \
	VPERMILPD  $5, Y0, Y1;     \
	OP(Y1, Y0);                \
	VZEROUPPER

#define ADD(from, to) VADDPD from, to, to
#define MAXBITS(from, to) VPCMPGTQ to, from, Y5; VBLENDVPD Y5, from, to, to

#define DOT(at, acc) VMOVUPD at(SI)(AX*8), Y4; VMULPD at(DX)(AX*8), Y4, Y4; ADD(Y4, acc)

// func dot(x, y []float64) float64
TEXT ·dot(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DX
	CLEAR
	LOOP(DOT)
	FOLD(ADD)
	MOVSD X0, ret+48(FP)
	RET

#define SUM(at, acc) VADDPD at(SI)(AX*8), acc, acc

// func sum(x []float64) float64
TEXT ·sum(SB), NOSPLIT, $0-32
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	CLEAR
	LOOP(SUM)
	FOLD(ADD)
	MOVSD X0, ret+24(FP)
	RET

#define LARGEST(at, acc) VPAND at(SI)(AX*8), Y6, Y4; MAXBITS(Y4, acc)

// func largest(x []float64) float64
TEXT ·largest(SB), NOSPLIT, $0-32
	MOVQ     x_base+0(FP), SI
	MOVQ     x_len+8(FP), CX
	VPCMPEQQ Y6, Y6, Y6
	VPSRLQ   $1, Y6, Y6       // all bits but the sign
	CLEAR
	LOOP(LARGEST)
	FOLD(MAXBITS)
	MOVSD    X0, ret+24(FP)
	RET

#define STORE(at, r) VMOVUPD r, at(DI)(AX*8)
#define COMBINE(at, r) VMULPD at(SI)(AX*8), Y6, r; VMULPD at(DX)(AX*8), Y7, Y4; ADD(Y4, r); STORE(at, r)

// func combine(z []float64, a float64, x []float64, b float64, y []float64)
TEXT ·combine(SB), NOSPLIT, $0-88
	MOVQ         z_base+0(FP), DI
	MOVQ         z_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y6
	MOVQ         x_base+32(FP), SI
	VBROADCASTSD b+56(FP), Y7
	MOVQ         y_base+64(FP), DX
	LOOP(COMBINE)
	VZEROUPPER
	RET

#define SCALE(at, r) VMULPD at(SI)(AX*8), Y6, r; STORE(at, r)

// func scale(z []float64, a float64, x []float64)
TEXT ·scale(SB), NOSPLIT, $0-56
	MOVQ         z_base+0(FP), DI
	MOVQ         z_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y6
	MOVQ         x_base+32(FP), SI
	LOOP(SCALE)
	VZEROUPPER
	RET

#define MUL(at, r) VMOVUPD at(SI)(AX*8), r; VMULPD at(DX)(AX*8), r, r; STORE(at, r)

// func mul(z, x, y []float64)
TEXT ·mul(SB), NOSPLIT, $0-72
	MOVQ z_base+0(FP), DI
	MOVQ z_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	LOOP(MUL)
	VZEROUPPER
	RET

#define DIV(at, r) VMOVUPD at(SI)(AX*8), r; VADDPD at(DX)(AX*8), Y6, Y4; VDIVPD Y4, r, r; STORE(at, r)

// func div(z, x, y []float64, shift float64)
TEXT ·div(SB), NOSPLIT, $0-80
	MOVQ         z_base+0(FP), DI
	MOVQ         z_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	MOVQ         y_base+48(FP), DX
	VBROADCASTSD shift+72(FP), Y6
	LOOP(DIV)
	VZEROUPPER
	RET

#define AFFINE(at, r) VCVTDQ2PD (at/2)(SI)(AX*4), r; VMULPD Y6, r, r; ADD(Y7, r); STORE(at, r)

// func affine(z []float64, a float64, n []int32, b float64)
TEXT ·affine(SB), NOSPLIT, $0-64
	MOVQ         z_base+0(FP), DI
	MOVQ         z_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y6
	MOVQ         n_base+32(FP), SI
	VBROADCASTSD b+56(FP), Y7
	LOOP(AFFINE)
	VZEROUPPER
	RET

// TAKE adds the entry of x for the column at an offset from DX, and asks for the one 60 columns on.
// Scalar loads with prefetching are quicker here than VGATHERDPD.
#define TAKE(at, acc) \
	MOVL       (at+240)(DX), AX; \
	PREFETCHT0 (SI)(AX*8);       \
	MOVL       at(DX), BX;       \
	ADDSD      (SI)(BX*8), acc

// func addRowSums(y []float64, scale float64, x []float64, length, col []int32)
TEXT ·addRowSums(SB), NOSPLIT, $0-104
	MOVQ  y_base+0(FP), DI
	MOVQ  y_len+8(FP), R8
	MOVSD scale+24(FP), X7
	MOVQ  x_base+32(FP), SI
	MOVQ  length_base+56(FP), R9
	MOVQ  col_base+80(FP), DX

row:
	MOVL  (R9), CX
	XORPS X0, X0
	SUBL  $4, CX
	JLT   rest
	XORPS X1, X1
	XORPS X2, X2
	XORPS X3, X3

four:
	PREFETCHNTA 1024(DX) // the columns are read once, and should not push x out of the cache
	TAKE(0, X0)
	TAKE(4, X1)
	TAKE(8, X2)
	TAKE(12, X3)
	ADDQ        $16, DX
	SUBL        $4, CX
	JGE         four
	ADDSD       X1, X0
	ADDSD       X3, X2
	ADDSD       X2, X0

rest:
	ADDL $4, CX
	JEQ  store

one:
	TAKE(0, X0)
	ADDQ $4, DX
	DECL CX
	JNE  one

store:
	MULSD X7, X0
	ADDSD (DI), X0
	MOVSD X0, (DI)
	ADDQ  $8, DI
	ADDQ  $4, R9
	DECQ  R8
	JNE   row
	RET

// FETCH loads by MOV the entry of x for the column at an offset from DX, and prefetches as TAKE does.
#define FETCH(at, MOV, to) \
	MOVL       (at+240)(DX), AX; \
	PREFETCHT0 (SI)(AX*8);       \
	MOVL       at(DX), BX;       \
	MOV        (SI)(BX*8), to

// func addWeightedRowSums(y []float64, scale float64, x []float64, length, col []int32, val []float64)
TEXT ·addWeightedRowSums(SB), NOSPLIT, $0-128
	MOVQ  y_base+0(FP), DI
	MOVQ  y_len+8(FP), R8
	MOVSD scale+24(FP), X7
	MOVQ  x_base+32(FP), SI
	MOVQ  length_base+56(FP), R9
	MOVQ  col_base+80(FP), DX
	MOVQ  val_base+104(FP), R10

row:
	MOVL  (R9), CX
	XORPS X0, X0
	SUBL  $4, CX
	JLT   rest
	XORPS X1, X1

four: // two pairs, each multiplied and added as a vector
	PREFETCHNTA 1024(DX)
	PREFETCHNTA 2048(R10)
	FETCH(0, MOVSD, X2)
	FETCH(4, MOVHPD, X2)
	FETCH(8, MOVSD, X3)
	FETCH(12, MOVHPD, X3)
	MOVUPD      (R10), X4
	MOVUPD      16(R10), X5
	MULPD       X4, X2
	MULPD       X5, X3
	ADDPD       X2, X0
	ADDPD       X3, X1
	ADDQ        $16, DX
	ADDQ        $32, R10
	SUBL        $4, CX
	JGE         four
	ADDPD       X1, X0
	MOVHLPS     X0, X1
	ADDSD       X1, X0

rest:
	ADDL $4, CX
	JEQ  store

one:
	FETCH(0, MOVSD, X2)
	MULSD (R10), X2
	ADDSD X2, X0
	ADDQ  $4, DX
	ADDQ  $8, R10
	DECL  CX
	JNE   one

store:
	MULSD X7, X0
	ADDSD (DI), X0
	MOVSD X0, (DI)
	ADDQ  $8, DI
	ADDQ  $4, R9
	DECQ  R8
	JNE   row
	RET

// UPDATE takes entries of X in X2, and the entries of Y, Back and Val at the offset R13.
// It stores the new Y, and adds it to X0.
#define UPDATE(MOV, TIMES, MINUS, PLUS) \
	MOV    (R12)(R13*1), X3; \
	TIMES  X9, X3;           \
	MOVAPD X6, X4;           \
	MINUS  X3, X4;           \
	MOV    (R11)(R13*1), X3; \
	TIMES  X8, X3;           \
	TIMES  X4, X3;           \
	MINUS  X3, X2;           \
	MOV    (R10)(R13*1), X3; \
	TIMES  X7, X3;           \
	TIMES  X3, X2;           \
	MOV    X2, (R12)(R13*1); \
	PLUS   X2, X0

#define BOTH(from, to) MOVSD from, to; UNPCKLPD to, to

// func recur(c *Recurrence, totals []float64)
TEXT ·recur(SB), NOSPLIT, $0-32
	MOVQ c+0(FP), AX
	MOVQ Recurrence_Length(AX), R9
	MOVQ Recurrence_Col(AX), DX
	MOVQ Recurrence_Val(AX), R10
	MOVQ Recurrence_Back(AX), R11
	MOVQ Recurrence_Y(AX), R12
	MOVQ Recurrence_X(AX), SI
	MOVQ Recurrence_Own(AX), R14
	BOTH(Recurrence_Scale(AX), X7)
	BOTH(Recurrence_Return(AX), X8)
	BOTH(Recurrence_Mu(AX), X9)
	MOVQ totals_base+8(FP), DI
	MOVQ totals_len+16(FP), R8
	XORQ R13, R13

row:
	MOVL  (R9), CX
	BOTH((R14), X6)
	XORPS X0, X0
	SUBL  $2, CX
	JLT   rest

two:
	PREFETCHNTA 1024(DX)
	PREFETCHNTA 2048(R10)(R13*1)
	PREFETCHNTA 2048(R12)(R13*1)
	FETCH(0, MOVSD, X2)
	FETCH(4, MOVHPD, X2)
	UPDATE(MOVUPD, MULPD, SUBPD, ADDPD)
	ADDQ        $8, DX
	ADDQ        $16, R13
	SUBL        $2, CX
	JGE         two

rest:
	ADDL $2, CX
	JEQ  store
	FETCH(0, MOVSD, X2)
	UPDATE(MOVSD, MULSD, SUBSD, ADDSD)
	ADDQ $4, DX
	ADDQ $8, R13

store:
	MOVHLPS X0, X1
	ADDSD   X1, X0
	MOVSD   X0, (DI)
	ADDQ    $8, DI
	ADDQ    $4, R9
	ADDQ    $8, R14
	DECQ    R8
	JNE     row
	RET
