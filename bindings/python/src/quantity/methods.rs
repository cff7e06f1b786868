//! What Python sees of a `Quantity`. A method whose name starts with one underscore is for the package's own modules.

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use unitcalc::{Comparison, Operator};

use super::Quantity;
use crate::convert::Converter;
use crate::engine::{Home, guarded};
use crate::errors::{OrRaise, warn, with_warnings};
use crate::helper;
use crate::numbers::{check_length, floats_of, is_sequence, small_fraction};
use crate::values::{Variables, to_python};

type Object<'py> = Bound<'py, PyAny>;

/// On which side of an operator a quantity stands.
#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl Quantity {
    fn operate<'py>(&self, side: Side, operator: Operator, other: &Object<'py>) -> PyResult<Object<'py>> {
        let py = other.py();
        let Some(other) = Self::read(other)? else { return Ok(py.NotImplemented().into_bound(py)) };
        let result = match side {
            Side::Left => self.apply(py, operator, &other)?,
            Side::Right => other.apply(py, operator, self)?,
        };
        result.into_bound_py_any(py)
    }

    fn raise<'py>(&self, side: Side, other: &Object<'py>, modulus: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        match modulus {
            Some(_) => Err(PyTypeError::new_err("a power of a Quantity takes no modulus")),
            None => self.operate(side, Operator::Power, other),
        }
    }

    /// What the `function` of one of the package's modules makes of this quantity.
    fn passed_to<'py>(&self, py: Python<'py>, module: &str, function: &str) -> PyResult<Object<'py>> {
        helper(py, module, function)?.call1((self.clone(),))
    }

    /// The value of an `expression` in `x`, for each element.
    fn mapped<'py>(&self, py: Python<'py>, expression: &str) -> PyResult<Object<'py>> {
        if self.grid.is_some() {
            return helper(py, "_grid", "mapped")?.call1((expression, self.clone()));
        }
        let inputs = PyDict::new(py);
        inputs.set_item("x", self.clone())?;
        self._calculate(py, expression.to_owned(), Some(&inputs))
    }

    /// The one number that is left when the units cancel.
    fn plain_number<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        if !self.shape(py)?.is_empty()? {
            return Err(PyTypeError::new_err("an array is not one number; `.value` has its numbers"));
        }
        let plain = self.express(py, "", &[])?;
        if plain.uncertainty(py)?.is_truthy()? {
            let note =
                "a plain number has no uncertainty, so that is dropped; numpy's functions, such as `np.cos`, keep it";
            warn(py, &[note.to_owned()])?;
        }
        plain.value(py)
    }

    fn beside(&self, flat: unitcalc::Quantity) -> Self {
        Self::new_flat(flat, self.home.clone())
    }
}

#[pymethods]
impl Quantity {
    #[new]
    #[pyo3(signature = (value, unit = None, *, uncertainty = None))]
    fn new(value: &Object<'_>, unit: Option<&str>, uncertainty: Option<&Object<'_>>) -> PyResult<Self> {
        Self::make(&Home::default(), value, unit, uncertainty)
    }

    /// The number as the nearest float. An array gives a list, or a numpy array if it was made from one.
    #[getter]
    fn value<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        match &self.grid {
            Some(grid) => grid.bind(py).call_method0("values"),
            None => floats_of(py, &self.flat, unitcalc::Quantity::values),
        }
    }

    /// The standard uncertainty, in the same unit and of the same shape as `value`. It is zero if there is none.
    #[getter]
    fn uncertainty<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        match &self.grid {
            Some(grid) => grid.bind(py).call_method0("uncertainties"),
            None => floats_of(py, &self.flat, unitcalc::Quantity::uncertainties),
        }
    }

    /// The unit, as text. It is empty for a plain number.
    #[getter]
    fn unit(&self) -> String {
        self.flat.unit()
    }

    /// The number as a `Fraction`, or `None` if it is an array or is not rational.
    #[getter]
    fn exact<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let fraction = self.flat.fraction().filter(|_| self.grid.is_none());
        fraction.map(|text| helper(py, "_display", "fraction")?.call1((text,))).transpose()
    }

    /// The length along each axis. It is empty for one number.
    #[getter]
    fn shape<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        match &self.grid {
            Some(grid) => grid.bind(py).getattr("shape"),
            None => Ok(PyTuple::new(py, self.flat.length())?.into_any()),
        }
    }

    /// The number of axes.
    #[getter]
    fn ndim(&self, py: Python<'_>) -> PyResult<usize> {
        self.shape(py)?.len()
    }

    /// The same amount in another unit.
    ///
    /// `unit` may also be `"SI"`, `"base"`, `"cgs"`, or `"best"` for the prefix that suits the number. `via` is a
    /// quantity that bridges two dimensions, such as a molar mass or a density, or a list of such.
    ///
    /// >>> Quantity(5, "mM").to("mg/dL", via=Quantity(180, "g/mol"))
    /// Quantity('90 mg/dL')
    #[pyo3(signature = (unit, *, via = None))]
    fn to(&self, py: Python<'_>, unit: &str, via: Option<&Object<'_>>) -> PyResult<Self> {
        let bridges = match via {
            None => Vec::new(),
            Some(several) if is_sequence(several) => several.try_iter()?.collect::<PyResult<_>>()?,
            Some(one) => vec![one.clone()],
        };
        let bridges = bridges.iter().map(|bridge| Self::read_or_parse(&self.home, bridge));
        self.express(py, unit, &bridges.collect::<PyResult<Vec<_>>>()?)
    }

    fn __add__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Left, Operator::Add, other)
    }

    fn __radd__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Right, Operator::Add, other)
    }

    fn __sub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Left, Operator::Subtract, other)
    }

    fn __rsub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Right, Operator::Subtract, other)
    }

    fn __mul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Left, Operator::Multiply, other)
    }

    fn __rmul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Right, Operator::Multiply, other)
    }

    fn __truediv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Left, Operator::Divide, other)
    }

    fn __rtruediv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Right, Operator::Divide, other)
    }

    fn __floordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Left, Operator::FloorDivide, other)
    }

    fn __rfloordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Right, Operator::FloorDivide, other)
    }

    fn __mod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Left, Operator::Remainder, other)
    }

    fn __rmod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Side::Right, Operator::Remainder, other)
    }

    fn __pow__<'py>(&self, other: &Object<'py>, modulus: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        let fraction = if self.flat.unit().is_empty() { None } else { small_fraction(other)? };
        self.raise(Side::Left, fraction.as_ref().unwrap_or(other), modulus)
    }

    fn __rpow__<'py>(&self, other: &Object<'py>, modulus: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        self.raise(Side::Right, other, modulus)
    }

    fn __neg__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.mapped(py, "-x")
    }

    fn __pos__(&self) -> Self {
        self.clone()
    }

    fn __abs__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.mapped(py, "abs(x)")
    }

    #[pyo3(signature = (ndigits = None))]
    fn __round__<'py>(&self, py: Python<'py>, ndigits: Option<i32>) -> PyResult<Object<'py>> {
        helper(py, "_display", "rounded")?.call1((self.clone(), ndigits.unwrap_or(0)))
    }

    fn __richcmp__<'py>(&self, other: &Object<'py>, operator: CompareOp) -> PyResult<Object<'py>> {
        let py = other.py();
        let (comparison, method) = match operator {
            CompareOp::Eq => (Comparison::Equal, "__eq__"),
            CompareOp::Ne => (Comparison::NotEqual, "__ne__"),
            CompareOp::Lt => (Comparison::Less, "__lt__"),
            CompareOp::Le => (Comparison::AtMost, "__le__"),
            CompareOp::Gt => (Comparison::Greater, "__gt__"),
            CompareOp::Ge => (Comparison::AtLeast, "__ge__"),
        };
        let is_equality = matches!(operator, CompareOp::Eq | CompareOp::Ne);
        let other = match Self::read(other) {
            Ok(Some(other)) => other,
            Err(error) if !is_equality || !error.is_instance_of::<pyo3::exceptions::PyException>(py) => {
                return Err(error);
            }
            // Any object can be asked whether it is equal, such as a list of words, or infinity.
            _ => return Ok(py.NotImplemented().into_bound(py)),
        };
        if self.grid.is_some() || other.grid.is_some() {
            return helper(py, "_grid", "compare")?.call1((method, self.clone(), other));
        }
        self.compare(py, comparison, &other)
    }

    fn __float__(&self, py: Python<'_>) -> PyResult<f64> {
        self.plain_number(py)?.extract()
    }

    fn __int__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let float = self.plain_number(py)?;
        self.express(py, "", &[])?.exact(py)?.unwrap_or(float).call_method0("__trunc__")
    }

    fn __complex__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        py.get_type::<pyo3::types::PyComplex>().call1((self.plain_number(py)?,))
    }

    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        self.__richcmp__(&0.into_bound_py_any(py)?, CompareOp::Ne)?.is_truthy()
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        let first_axis = self.shape(py)?.get_item(0);
        first_axis.map_err(|_| PyTypeError::new_err("a Quantity of one number has no elements"))?.extract()
    }

    fn __getitem__<'py>(&self, key: &Object<'py>) -> PyResult<Object<'py>> {
        helper(key.py(), "_sequence", "pick")?.call1((self.clone(), key))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.passed_to(py, "_sequence", "iterate")
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        match &self.grid {
            Some(grid) => grid.bind(py).call_method0("text")?.extract(),
            None => guarded(|| self.flat.to_text(&self.home.options()))?.or_raise(py),
        }
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.passed_to(py, "_display", "as_code")
    }

    fn __format__<'py>(&self, py: Python<'py>, specification: &str) -> PyResult<Object<'py>> {
        helper(py, "_display", "formatted")?.call1((self.clone(), specification))
    }

    /// What a notebook shows.
    fn _repr_html_<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.passed_to(py, "_display", "as_html")
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        match &self.grid {
            Some(grid) => grid.bind(py).call_method0("reduce"),
            None => (py.get_type::<Self>().getattr("_restore")?, (self.flat.save(),)).into_bound_py_any(py),
        }
    }

    fn __copy__(&self) -> Self {
        self.clone()
    }

    fn __deepcopy__(&self, _memo: &Object<'_>) -> Self {
        self.clone()
    }

    #[pyo3(signature = (dtype = None, copy = None))]
    fn __array__<'py>(&self, py: Python<'py>, dtype: Option<Object<'py>>, copy: Option<bool>) -> PyResult<Object<'py>> {
        helper(py, "_numpy", "as_array")?.call1((self.clone(), dtype, copy))
    }

    #[pyo3(signature = (ufunc, method, *inputs, **options))]
    fn __array_ufunc__<'py>(
        &self,
        ufunc: &Object<'py>,
        method: &str,
        inputs: &Bound<'py, PyTuple>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Object<'py>> {
        helper(ufunc.py(), "_numpy", "call_ufunc")?.call1((ufunc, method, inputs, options))
    }

    fn __array_function__<'py>(
        &self,
        function: &Object<'py>,
        _types: &Object<'py>,
        arguments: &Object<'py>,
        options: &Object<'py>,
    ) -> PyResult<Object<'py>> {
        helper(function.py(), "_numpy", "call_function")?.call1((function, arguments, options))
    }

    /// This is above that of a data frame, so `column * quantity` is left to the quantity.
    #[classattr]
    fn __pandas_priority__() -> u32 {
        5000
    }

    /// Pickles name this method, so it keeps its name.
    #[classmethod]
    fn _restore(class: &Bound<'_, pyo3::types::PyType>, saved: &str) -> PyResult<Self> {
        let flat = guarded(|| unitcalc::Quantity::restore(saved))?.or_raise(class.py())?;
        Ok(Self::new_flat(flat, Home::default()))
    }

    #[getter]
    fn _grid(&self, py: Python<'_>) -> Option<Py<PyAny>> {
        self.grid.as_ref().map(|grid| grid.clone_ref(py))
    }

    /// A quantity in the unit of this one, with the numbers of `grid`.
    fn _with_grid(&self, grid: Py<PyAny>) -> Self {
        Self { grid: Some(Arc::new(grid)), ..self.clone() }
    }

    /// A flat quantity in the unit of this one, with other numbers.
    fn _with_numbers(&self, numbers: &Object<'_>) -> PyResult<Self> {
        let plain = Self::read_or_parse(&self.home, numbers)?;
        Ok(self.beside(self.flat.with_numbers(&plain.flat).or_raise(numbers.py())?))
    }

    fn _element(&self, index: usize) -> PyResult<Self> {
        self.flat.element(index).map(|flat| self.beside(flat)).ok_or_else(out_of_range)
    }

    fn _elements(&self, py: Python<'_>, indices: Vec<usize>) -> PyResult<Self> {
        check_length(py, indices.len())?;
        self.flat.elements(&indices).map(|flat| self.beside(flat)).ok_or_else(out_of_range)
    }

    fn _plus_or_minus(&self, py: Python<'_>, uncertainty: &Self) -> PyResult<Self> {
        self.apply(py, Operator::PlusOrMinus, uncertainty)
    }

    /// One expression of the language over flat `inputs`.
    #[pyo3(signature = (expression, /, **inputs))]
    fn _calculate<'py>(
        &self,
        py: Python<'py>,
        expression: String,
        inputs: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Object<'py>> {
        let inputs = Variables::read(inputs)?.values;
        let result = self.home.calculate(py, move |calculator| {
            let inputs: Vec<_> = inputs.iter().map(|(name, value)| (name.as_str(), value.clone())).collect();
            calculator.calculate(&expression, &inputs)
        })?;
        to_python(py, with_warnings(py, result)?, &self.home)
    }

    /// One flat array of the numbers of this quantity and of `others`.
    fn _concatenate(&self, py: Python<'_>, others: Vec<PyRef<'_, Self>>) -> PyResult<Self> {
        let parts: Vec<_> =
            [self].into_iter().chain(others.iter().map(|other| &**other)).map(|part| part.flat.clone()).collect();
        let array = self.home.calculate(py, move |calculator| calculator.concatenate(&parts))?;
        Ok(self.beside(with_warnings(py, array)?))
    }

    /// The conversion from the unit of this quantity to that of `target`.
    fn _converter_to(&self, py: Python<'_>, target: &Self) -> PyResult<Converter> {
        let units = [self.flat.clone(), target.flat.clone()];
        let converter =
            self.home.calculate(py, move |calculator| calculator.converter_between(&units[0], &units[1]))?;
        Ok(Converter { converter: Arc::new(converter), home: self.home.clone() })
    }
}

fn out_of_range() -> PyErr {
    PyIndexError::new_err("the index is out of range")
}
