# A toolchain file for Debian's gcc-arm-none-eabi. CORE is m4, which computes doubles in software, or m7.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR arm)
set(CMAKE_CXX_COMPILER arm-none-eabi-g++)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES CORE)

if(CORE STREQUAL "m4")
  set(unit fpv4-sp-d16)
  set(machine mps2-an386)
elseif(CORE STREQUAL "m7")
  set(unit fpv5-d16)
  set(machine mps2-an500)
else()
  message(FATAL_ERROR "CORE must be m4 or m7")
endif()
set(CMAKE_CXX_FLAGS_INIT "-mcpu=cortex-${CORE} -mthumb -mfpu=${unit} -mfloat-abi=hard --specs=nano.specs -Wno-psabi \
-fno-exceptions -fno-rtti -fno-threadsafe-statics -ffunction-sections -fdata-sections")
# With -icount, the board's clock counts instructions.
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-system-arm -machine ${machine} -display none -monitor none -serial none
  -nic none -semihosting -icount shift=0 -kernel)
