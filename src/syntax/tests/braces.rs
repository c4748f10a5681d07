//! The languages with braces: the constructs of their recent versions, and those that need a guess.

use super::{language, read};

#[track_caller]
fn all_parse(name: &str, texts: &[&str]) {
    for text in texts {
        read(language(name), text).clean();
    }
}

#[test]
fn c_and_its_gnu_extensions_parse() {
    all_parse(
        "c",
        &[
            "#include_next <limits.h>\n#if __has_include(<a/b.h>)\n#endif\n",
            "struct a { unsigned b:4, c:WIDTH, d:1; };",
            "[[nodiscard]] constexpr auto a = nullptr; enum e : long { A }; int c = 1'000wb;",
            "int f() { int a = ({ b; c; }); switch (a) { case 1 ... 3: break; } a = b ?: c; }",
            r#"void f() { asm volatile goto ("a" : "=r"(a) :: "memory" : l); }"#,
        ],
    );
}

#[test]
fn cpp_parses() {
    all_parse(
        "c",
        &[
            "template <class T> concept A = requires(T t) { { t.a() } -> std::same_as<int>; };",
            "template <class T> requires A<T> || B<T> void f(T t) { if consteval { g(); } }",
            "constexpr bool a = b<C, D&&>; auto e = name_of(^^T);",
            "void f() { A<B>::template c<D>(); }",
            "export module a.b; import std; import <vector>; export namespace a { int b; }",
            "auto f(this auto&& s) -> task<int> { co_await a; auto [b, c] = d; co_return 1; }",
        ],
    );
}

#[test]
fn java_parses() {
    all_parse(
        "java",
        &[
            "sealed interface A permits B {} non-sealed class B implements A {}",
            r#"record A(int a) { public A { Objects.requireNonNull(a, "a"); b = c; } }"#,
            "class A { void f() { enum B { C } g(Optional::<B>empty, 1., 2.f, 3.e5); } }",
            "class A { void f() { if (a instanceof final B<?> b) { ref.g(extension); } } }",
            "void main() { var x = switch (a) { case B(int c) when c > 1 -> 1; default -> 2; }; }",
        ],
    );
}

#[test]
fn c_sharp_parses() {
    all_parse(
        "java",
        &[
            r#"using var a = B.Create(); Console.WriteLine("c"); a.D().E(1, 2);"#,
            "readonly ref struct A<T> { public ref T B() { ref T c = ref d; return ref c; } }",
            "static class E { extension<T>(List<T> s) where T : class { bool A => !s.Any(); } }",
            "class A { [return: B] int F() { int[,] c = new[,] { { 1 } }; G(out string? d); } }",
            "class A { void F() { if (a is B { C: D.E } or [1, ..]) { g = new int?[0]; } } }",
            "class A { void F() { [B] static int G(int c) { return c; } } }",
        ],
    );
}

#[test]
fn a_range_is_not_two_decimals() {
    let read = read(language("java"), "class A { B c = d[0..9]; }").clean();
    assert_eq!(read.all("Number"), ["0", "9"]);
}

#[test]
fn javascript_and_typescript_parse() {
    all_parse(
        "javascript",
        &[
            r#"import a from "a" with { type: "json" }; await using b = c(); for (using d of e) {}"#,
            "class A<in out T, const U> { static #a = 1; f<const V>(v: V) { return 1..toFixed() } }",
            "let out = []; for (let i = 0; i < out.length; i++) out[i] = { out };",
            r#"a = b.filter((c, d) => d < b.indexOf("e")); type F = typeof import("g");"#,
            r#"a = <List<Row> b="c" />; d = <List<Row>>e</List>;"#,
        ],
    );
}

#[test]
fn go_parses() {
    all_parse(
        "go",
        &[
            "func F[T any]() func(A[A[T]]) b.A[c.Pair[T, <-chan D[T]]] {\n}\n",
            "func (r R) M[T ~int | ~[]byte, P interface{ *T }](a T) {\n}\n",
            "type A[K comparable] = map[K]B[C[func(int) bool]]\n",
        ],
    );
}

#[test]
fn rust_parses() {
    all_parse(
        "rust",
        &[
            "fn f(a: impl AsyncFn()) -> impl Sized + use<'a, T> {} fn g() -> impl A + use<> {}",
            r#"unsafe extern "C" { pub safe fn f(); } fn g() { let p = &raw const x; }"#,
            "fn f() { if let Some(a) = b && let Ok(c) = d { for _ in 0.. { e(); } let g = 1; } }",
            "fn f() { let x = 'a: { break 'a 1 }; match x { ..0 => {} ..=5 => {} 6.. => {} } }",
            "fn f() { quote! { g(&[#(#b),*]) } }",
        ],
    );
}
