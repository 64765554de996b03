// R looks for R_init_limacomp. Calling into the Rust library from here also
// keeps the linker from discarding it.

void R_init_limacomp_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_limacomp(void *dll) {
    register_extendr_panic_hook();
    R_init_limacomp_extendr(dll);
}
