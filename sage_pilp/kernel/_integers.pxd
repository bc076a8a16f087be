# Exact integers, vectors and matrices for compiled modules, which must be C++. See integers.h and vectors.h.
# All three are values: assignment is cheap, and a change to one copy never shows in another.

from libc.stdint cimport uint64_t

cdef extern from "vectors.h" namespace "pilp":
    cdef cppclass Z:
        Z()
        Z(long)
        # The value, if ``small()``: that is, if it is below 2^62 in size.
        long word
        bint small()
        int sign()
        bint operator bool()
        Z operator+(const Z&)
        Z operator-(const Z&)
        Z operator-()
        Z operator*(const Z&)
        bint operator==(const Z&)
        bint operator!=(const Z&)
        bint operator<(const Z&)
        bint operator<=(const Z&)
        bint operator>(const Z&)
        bint operator>=(const Z&)

    int compare(const Z& a, const Z& b)
    int compare_products(const Z& a, const Z& x, const Z& b, const Z& y)
    Z mixed(const Z& a, const Z& x, const Z& b, const Z& y)
    Z signed_as(int sign, const Z& a)
    Z absolute(const Z& a)
    Z floor_div(const Z& a, const Z& b)
    Z ceil_div(const Z& a, const Z& b)
    Z floor_mod(const Z& a, const Z& b)
    Z exact_div(const Z& a, const Z& b)
    Z gcd(const Z& a, const Z& b)
    Z inverse_mod(const Z& a, const Z& modulus)
    Z shifted(const Z& a, long bits)
    long bit_length(const Z& a)
    object to_python(const Z& a)
    int read_integer(object number, Z& target) except -1
    bint load_gmp()

    cdef cppclass List[T]:
        List()
        int size()
        # For reading only. To write, use ``set`` or ``own``.
        T& operator[](int i)
        T* own()
        void set(int i, T item)
        void append(T item)
        void resize(int n)
        void open_gap(int i, int count)
        List[T] slice(int start, int stop)

ctypedef List[Z] Vec
ctypedef List[Vec] Mat

cdef extern from "vectors.h" namespace "pilp":
    Vec zeros(int n)
    Vec unit(int n, int j)
    Mat identity(int n)
    bint equal(const Vec& a, const Vec& b)
    uint64_t fingerprint(const Vec& a)
    Z dot(const Vec& a, const Vec& b, int start)
    Z norm(const Vec& a)
    Z content(const Vec& a, int n)
    void divide(Vec& a, Z g)
    Vec primitive(Vec a)
    Vec negated(Vec a)
    void mix_into(Z p, Vec& a, Z q, Vec b)
    Vec mix(const Z& p, Vec a, const Z& q, const Vec& b)
    void mix_and_reduce(Z p, Vec& a, Z q, Vec b, int head)
    Vec image(const Mat& rows, const Vec& v, int start)
    Vec combination(const Vec& factors, const Mat& rows)

cdef Z to_z(object number) except *
cdef Vec to_vec(object numbers) except *
cdef Mat to_mat(object rows) except *
cdef tuple to_tuple(Vec v)
cdef list to_rows(Mat rows)
