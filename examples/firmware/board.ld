/* The memory of Arm's MPS2 boards. The heap grows up from the data, and the stack down from the end. */
MEMORY {
  CODE (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}
ENTRY(start)

SECTIONS {
  .text : {
    code_begin = .;
    KEEP(*(.vectors))
    *(.text*)
    *(.rodata*)
    . = ALIGN(4);
    constructors_begin = .;
    KEEP(*(SORT(.init_array*)))
    constructors_end = .;
  } > CODE
  .ARM.exidx : { *(.ARM.exidx*) } > CODE
  .data : ALIGN(8) {
    data_begin = .;
    *(.data*)
    data_end = .;
  } > RAM AT > CODE
  data_source = LOADADDR(.data);
  .bss : ALIGN(8) {
    zeros_begin = .;
    *(.bss*)
    *(COMMON)
    . = ALIGN(8);
    heap_begin = .;
  } > RAM
  stack_end = ORIGIN(RAM) + LENGTH(RAM);
  stack_begin = stack_end - 64K;
}
