//! A wgpu surface on a window, by whichever way the driver has.

use std::sync::Arc;

use anyhow::Result;
use winit::window::Window;

/// On X11, winit offers only Xlib's handles, and some drivers, SwiftShader among them, take only XCB's.
pub fn create(instance: &wgpu::Instance, window: &Arc<Window>) -> Result<wgpu::Surface<'static>> {
    let surface = instance.create_surface(window.clone());
    #[cfg(target_os = "linux")]
    let surface = surface.or_else(|error| {
        xcb::Handles::of(window).and_then(|handles| instance.create_surface(handles).ok()).ok_or(error)
    });
    Ok(surface?)
}

#[cfg(target_os = "linux")]
mod xcb {
    use std::num::NonZeroU32;
    use std::ptr::NonNull;
    use std::sync::Arc;

    use winit::raw_window_handle::{
        DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle, WindowHandle,
        XcbDisplayHandle, XcbWindowHandle,
    };
    use winit::window::Window;
    use x11_dl::xlib_xcb::Xlib_xcb;

    /// An Xlib window under the handles of the XCB connection that Xlib itself works through.
    pub struct Handles {
        window: Arc<Window>,
        library: Xlib_xcb,
    }

    impl Handles {
        pub fn of(window: &Arc<Window>) -> Option<Self> {
            Some(Self { window: window.clone(), library: Xlib_xcb::open().ok()? })
        }
    }

    impl HasDisplayHandle for Handles {
        fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
            let RawDisplayHandle::Xlib(xlib) = self.window.display_handle()?.as_raw() else {
                return Err(HandleError::NotSupported);
            };
            let display = xlib.display.ok_or(HandleError::Unavailable)?;
            // SAFETY: the window keeps its display open, and the connection belongs to the display.
            unsafe {
                let connection = NonNull::new((self.library.XGetXCBConnection)(display.as_ptr().cast()));
                Ok(DisplayHandle::borrow_raw(XcbDisplayHandle::new(connection, xlib.screen).into()))
            }
        }
    }

    impl HasWindowHandle for Handles {
        fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
            let RawWindowHandle::Xlib(xlib) = self.window.window_handle()?.as_raw() else {
                return Err(HandleError::NotSupported);
            };
            let id = NonZeroU32::new(xlib.window as u32).ok_or(HandleError::Unavailable)?;
            // SAFETY: both libraries know a window by the same number, and `self` keeps it alive.
            Ok(unsafe { WindowHandle::borrow_raw(XcbWindowHandle::new(id).into()) })
        }
    }
}
