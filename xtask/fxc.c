/* Compiles one HLSL entry point with the d3dcompiler_47.dll beside this program, as wgpu does on DX12.
 * Usage: fxc.exe FILE ENTRY PROFILE, for `cargo xtask portability --fxc`. */

#define COBJMACROS
#include <d3dcompiler.h>
#include <stdio.h>
#include <windows.h>

static char source[16 << 20];

static int fail(const char *why) {
    fprintf(stderr, "%s\n", why);
    return 1;
}

int main(int count, char **arguments) {
    if (count != 4) return fail("usage: fxc.exe FILE ENTRY PROFILE");
    FILE *file = fopen(arguments[1], "rb");
    if (!file) return fail("cannot open the shader");
    size_t length = fread(source, 1, sizeof source, file);
    fclose(file);
    if (length == sizeof source) return fail("the shader is too long");

    HMODULE library = LoadLibraryA("d3dcompiler_47.dll");
    pD3DCompile compile = library ? (pD3DCompile)(void (*)(void))GetProcAddress(library, "D3DCompile") : NULL;
    if (!compile) return fail("cannot load d3dcompiler_47.dll");

    ID3DBlob *code = NULL, *messages = NULL;
    HRESULT result = compile(source, length, arguments[1], NULL, NULL, arguments[2], arguments[3],
                             D3DCOMPILE_ENABLE_STRICTNESS, 0, &code, &messages);
    if (SUCCEEDED(result) && code) return 0;
    return fail(messages ? ID3D10Blob_GetBufferPointer(messages) : "FXC failed without a message");
}
