/* Hands R's registration of routines over to the Rust library. */

#include <R_ext/Rdynload.h>

void R_init_pitman_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_pitman(DllInfo *dll) {
    register_extendr_panic_hook();
    R_init_pitman_extendr(dll);
    R_useDynamicSymbols(dll, FALSE);
}
