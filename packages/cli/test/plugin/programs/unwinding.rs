// Panics that run destructors and are caught, and an Option whose range LLVM prints as an address.
use std::hint::black_box;
use std::panic;

struct Noisy(u32);

impl Drop for Noisy {
    fn drop(&mut self) {
        print!("{} ", self.0);
    }
}

#[inline(never)]
fn pick(items: &[Option<bool>], at: usize) -> u32 {
    let _outer = Noisy(at as u32);
    let texts: Vec<String> = (0..at).map(|n| n.to_string()).collect();
    let _inner = Noisy(texts.concat().len() as u32);
    items[at].unwrap() as u32 + texts.len() as u32
}

fn main() {
    panic::set_hook(Box::new(|_| {}));
    let items = black_box([Some(true), None, Some(false)]);
    for at in 0..5 {
        println!("{:?}", panic::catch_unwind(|| pick(&items, at)).ok());
    }
}
