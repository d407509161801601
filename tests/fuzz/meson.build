# Every build compiles the targets. Only tests/fuzz/run, with clang, links them to libFuzzer.
fuzz_lib = static_library('fuzz', 'codecs.c', 'entry.c', 'parsers.c', 'remote.c',
  dependencies: web_dep, include_directories: support_include,
)
if cc.get_id() == 'clang'
  executable('fuzz', link_whole: fuzz_lib, dependencies: web_dep, build_by_default: false,
    link_args: ['-fsanitize=fuzzer', '-Wl,--wrap=g_intern_string'],
  )
endif
