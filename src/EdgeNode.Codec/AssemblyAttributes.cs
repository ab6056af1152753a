// Scratch buffers on the stack are written before they are read, and clearing them would cost more than the work done in them.
[module: System.Runtime.CompilerServices.SkipLocalsInit]
